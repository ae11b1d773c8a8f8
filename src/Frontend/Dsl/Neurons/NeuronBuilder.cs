using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>
/// Describes one step of a neuron, in the order that it happens: the updates, the firing, and the resets.
/// A state is a variable, so an expression reads the value that the assignments before it have left.
/// </summary>
public sealed class NeuronBuilder
{
    private readonly string neuron;
    private readonly List<string> states = [], parameters = [];
    private readonly List<Assignment> updates = [], resets = [];
    private Firing? firing;
    private Expr? output;

    internal NeuronBuilder(string neuron) => this.neuron = neuron;

    /// <summary>The input current of this step.</summary>
    public Scalar Input { get; } = Scalar.Variable(NeuronModel.Current);

    internal List<float> ParameterValues { get; } = [];

    /// <summary>A variable that lasts from step to step. It starts at zero for every sample.</summary>
    public Scalar State(string name)
    {
        states.Add(name);
        return Scalar.Variable(name);
    }

    /// <summary>A number for each channel, which model files hold as <c>layer.name</c> and training leaves alone.</summary>
    public Scalar Parameter(string name, float value)
    {
        parameters.Add(name);
        ParameterValues.Add(value);
        return Scalar.Variable(name);
    }

    /// <summary>Assigns to a state before the neuron may fire.</summary>
    public void Update(Scalar state, Scalar value) =>
        updates.Add(firing is null && resets.Count == 0 ? Assign(state, value) : throw Fault("has an Update after its Fire or a Reset"));

    /// <summary>Fires where the potential reaches or passes the threshold, as in <c>u >= 1</c>, and gives the spike: 1 or 0.</summary>
    public Scalar Fire(Scalar condition)
    {
        if (firing is not null || resets.Count > 0)
            throw Fault("must call Fire at most once, and before any Reset");
        firing = condition.Expr is Expr.Binary(BinaryOp.Greater or BinaryOp.AtLeast, var potential, var threshold) comparison
            ? new Firing(potential, threshold, Strict: comparison.Op == BinaryOp.Greater)
            : throw Fault($"fires on {condition}, which is not of the form potential >= threshold or potential > threshold");
        return Scalar.Variable(NeuronModel.Spike);
    }

    /// <summary>Assigns to a state at the end of every step, with a spike or without. Write it in terms of the spike.</summary>
    public void Reset(Scalar state, Scalar value) => resets.Add(Assign(state, value));

    /// <summary>Makes the layer give this value, as it is before the resets, in place of its spikes.</summary>
    public void Output(Scalar value) => output = value.Expr;

    internal NeuronModel Build()
    {
        if (firing is null && output is null)
            throw Fault("calls neither Fire nor Output");
        var model = new NeuronModel(neuron, [.. states], [.. updates], firing, [.. resets])
        {
            Parameters = [.. parameters],
            Output = output ?? Expr.Var(NeuronModel.Spike),
        };
        ScopeVerifier.Verify(model);
        return model;
    }

    private Assignment Assign(Scalar state, Scalar value) => state.Expr is Expr.Variable variable && states.Contains(variable.Name)
        ? new Assignment(variable.Name, value.Expr)
        : throw Fault($"assigns to {state}, which is not one of its states");

    private CompileException Fault(string reason) => Catalog.BadNeuron.With(neuron, reason).ToException();
}

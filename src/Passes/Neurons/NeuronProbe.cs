using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>What a neuron does in one step. The potential of a readout is its output.</summary>
internal readonly record struct Response(float Potential, float Threshold, bool Spike);

/// <summary>Feeds currents to one neuron. It ignores rounding, which would hide the neuron's form.</summary>
internal sealed class NeuronProbe
{
    private readonly NeuronModel model;
    private readonly Scope scope = new();

    public NeuronProbe(NeuronModel model, IReadOnlyList<float> parameters)
    {
        Assignment[] Smooth(IEnumerable<Assignment> assignments) => [.. assignments.Select(step => step with
        {
            Value = step.Value.Transform(e => e is Expr.Unary(UnaryOp.Floor or UnaryOp.Round, var operand) ? operand : e),
        })];

        this.model = model with { Update = Smooth(model.Update), Reset = Smooth(model.Reset) };
        Rounds = !this.model.Update.SequenceEqual(model.Update);
        for (int k = 0; k < parameters.Count; k++)
            scope[model.Parameters[k]] = parameters[k];
    }

    public bool Rounds { get; }

    /// <summary>Starts from rest, and runs one step for each current.</summary>
    public Response[] Run(params float[] currents)
    {
        foreach (string state in model.States)
            scope[state] = 0;
        return Array.ConvertAll(currents, Step);
    }

    private Response Step(float current)
    {
        scope[NeuronModel.Current] = current;
        scope.Assign(model.Update);
        Response response = model.Fire is { } fire
            ? new(scope.Evaluate(fire.Potential), scope.Evaluate(fire.Threshold), (scope[NeuronModel.Spike] = scope.Evaluate(fire.Condition)) != 0)
            : new(scope.Evaluate(model.Output), 0, false);
        scope.Assign(model.Reset);
        return response;
    }
}

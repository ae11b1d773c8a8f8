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
        static Expr Smooth(Expr expr) =>
            expr.Transform(part => part is Expr.Unary(UnaryOp.Floor or UnaryOp.Round, var operand) ? operand : part);
        this.model = model with { Update = model.Update.Transform(Smooth), Reset = model.Reset.Transform(Smooth) };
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
        if (model.Fire is not null)
            scope[NeuronModel.Spike] = scope.Evaluate(model.Fire.Condition);
        Response response = model.Fire is { } fire
            ? new(scope.Evaluate(fire.Potential), scope.Evaluate(fire.Threshold), scope[NeuronModel.Spike] != 0)
            : new(scope.Evaluate(model.Output), 0, false);
        scope.Assign(model.Reset);
        return response;
    }
}

namespace SnnCompiler.IR;

/// <summary>Checks that a node's expressions read only variables that exist, and define each once.</summary>
internal sealed class ScopeVerifier(Func<string, Diagnostic> fault)
{
    private readonly HashSet<string> scope = [];

    public static void Verify(Node node)
    {
        var verifier = new ScopeVerifier(reason => Catalog.BadOperands.With(node.Name, reason));
        switch (node.Op)
        {
            case Op.Neuron neuron:
                Verify(neuron.Model);
                break;
            case Op.Map map:
                verifier.Define(map.Variables);
                verifier.Read(map.Body);
                break;
            case Op.Scan scan:
                verifier.Define(scan.Variables);
                verifier.Sweep(scan.Forward);
                verifier.Sweep(scan.Reverse);
                verifier.Read(scan.Result);
                break;
        }
    }

    public static void Verify(NeuronModel model)
    {
        var verifier = new ScopeVerifier(reason => Catalog.BadNeuron.With(model.Name, reason));
        verifier.Define([NeuronModel.Current, NeuronModel.Spike, .. model.Parameters, .. model.States]);
        verifier.scope.Remove(NeuronModel.Spike);
        verifier.Assign(model.Update, model.States);
        if (model.Fire is not null)
        {
            verifier.Read(model.Fire.Condition);
            verifier.scope.Add(NeuronModel.Spike);
        }

        verifier.Read(model.Output);
        verifier.Assign(model.Reset, model.States);
    }

    private void Sweep(Recurrence recurrence)
    {
        Define(recurrence.States.Select(state => state.Variable));
        foreach (Assignment step in recurrence.Steps)
        {
            Read(step.Value);
            Define([step.Variable]);
        }

        foreach (Assignment state in recurrence.States)
            Read(state.Value);
    }

    private void Assign(IEnumerable<Assignment> assignments, IReadOnlyList<string> states)
    {
        foreach (Assignment assignment in assignments)
        {
            Require(states.Contains(assignment.Variable), $"assigns to {assignment.Variable}, which is not one of its states");
            Read(assignment.Value);
        }
    }

    private void Define(IEnumerable<string> variables)
    {
        foreach (string variable in variables)
        {
            Require(
                Names.IsVariable(variable),
                $"has a variable named '{variable}': use ASCII letters, digits and '_', and start with a letter");
            Require(
                scope.Add(variable),
                $"defines {variable} twice (in a neuron, {NeuronModel.Current} is the input and {NeuronModel.Spike} the spike)");
        }
    }

    private void Read(Expr expr, int depth = 1)
    {
        Limits.CheckExpressionDepth(depth);
        if (expr is Expr.Variable variable)
            Require(scope.Contains(variable.Name), $"reads {variable.Name}, which has no value there");
        foreach (Expr child in expr.Children())
            Read(child, depth + 1);
    }

    private void Require(bool condition, string reason)
    {
        if (!condition)
            throw fault(reason).ToException();
    }
}

namespace SnnCompiler.IR;

/// <summary>The neurons of one layer, with their state for one sample.</summary>
internal sealed class Population(NeuronModel model, Shape shape)
{
    private readonly string[] variables = [NeuronModel.Current, .. model.Parameters];
    private readonly Expr? fires = model.Fire?.Condition;
    private readonly float[] state = new float[model.States.Count * shape.Size];
    private readonly Scope scope = new();

    public void Step(Frame[] operands, Frame result, bool isFirst)
    {
        int states = model.States.Count;
        for (int i = 0; i < shape.Size; i++)
        {
            scope.Load(variables, operands, i, shape);
            for (int k = 0; k < states; k++)
                scope[model.States[k]] = isFirst ? 0 : state[(i * states) + k];

            scope.Assign(model.Update);
            if (fires is not null)
                scope[NeuronModel.Spike] = scope.Evaluate(fires);
            result[i] = scope.Evaluate(model.Output);
            scope.Assign(model.Reset);

            for (int k = 0; k < states; k++)
                state[(i * states) + k] = scope[model.States[k]];
        }
    }
}

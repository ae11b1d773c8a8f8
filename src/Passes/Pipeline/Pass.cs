using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>A rewrite under the one name that it has on the command line, in dumps and in tests.</summary>
internal sealed record Pass(string Name, Func<Model, Model> Run)
{
    /// <summary>A pass that leaves the weights alone.</summary>
    public static Pass OnGraph(string name, Func<Graph, Graph> run) => new(name, model => model.With(run(model.Graph)));
}

internal static class PassRunner
{
    /// <summary>Runs passes in order, verifies the result of each, and shows it to <paramref name="after"/>.</summary>
    public static Model Run(this IEnumerable<Pass> passes, Model model, Action<string, Model>? after = null)
    {
        foreach (Pass pass in passes)
        {
            model = pass.Run(model);
            Verifier.Verify(model.Graph);
            after?.Invoke(pass.Name, model);
        }

        return model;
    }
}

using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// Where the gradient of a layer's weights goes. A wide dense layer's rows are finished one by one, so the optimiser can take each while it
/// is in cache. Other layers' workers each sum over their own frames, and their parts are added at the end.
/// </summary>
internal sealed class WeightGradient
{
    private readonly LinearLayer layer;
    private readonly string? parts;

    public WeightGradient(LinearLayer layer, Node node, IReadOnlyList<Node> kernel)
    {
        Program program = layer.Program;
        Graph graph = program.Graph;
        (this.layer, Result) = (layer, program[node.Name]);
        if (!layer.SplitsInputs)
        {
            parts = layer.PerWorker("float", "parts", Result.Row, fillsUp: true);
            return;
        }

        string weight = node.Operands[1];
        bool isLastReader = !graph.Nodes.SkipWhile(other => other != kernel[^1]).Skip(1).Any(later => later.Operands.Contains(weight));
        List<Binding> bound = [.. graph.Gradients.Where(gradient => gradient.Value == node.Name)];
        if (isLastReader && !graph.UsersOf(node.Name).Any() && bound is [var only] && only.Key == weight)
            Parameter = program.Memory.IndexOf(weight);
    }

    public Value Result { get; }

    /// <summary>The parameter that the kernel may update itself.</summary>
    public int? Parameter { get; }

    /// <summary>Declares <c>gradient</c>, a worker's part, as zeros.</summary>
    public void DeclarePart(CodeWriter code) =>
        code.Lines([$"Cursor<float> gradient = {parts}[worker.Index];", $"gradient.Take({Result.Row}).Clear();"]);

    /// <summary>
    /// Declares <c>gradient</c> for rows that are written whole, from an offset on. If the optimiser takes them at once, they go to the
    /// start of the worker's <paramref name="scratch"/>.
    /// </summary>
    public string DeclareRows(string offset, string? scratch)
    {
        string stored = $"{(parts is null ? Result.Field : $"{parts}[worker.Index]")} + {offset}";
        return $"Cursor<float> gradient = {(scratch is null ? stored : $"UpdatesInKernels ? {scratch}[worker.Index] : {stored}")};";
    }

    /// <summary>Runs the optimiser on finished weights, where the kernel may.</summary>
    public void Update(CodeWriter code, string offset, string gradient, string count)
    {
        if (Parameter is not null)
            code.Line("if (UpdatesInKernels)", $"Update({Parameter}, {offset}, {gradient}, {count});");
    }

    /// <summary>Starts to fetch what a later <see cref="Update"/> needs, if that is <paramref name="due"/>.</summary>
    public void Prefetch(CodeWriter code, string due, string offset, string count)
    {
        if (Parameter is not null)
            code.Line($"if (UpdatesInKernels && {due})", $"PrefetchUpdate({Parameter}, {offset}, {count});");
    }

    public void Finish()
    {
        if (parts is null)
            return;
        string? occupancy = Result.Layout.HasHoles ? layer.Program.Occupancy(Result.Layout) : null;
        layer.Program.Run(layer.Hint("sum"), $"Adds up the workers' parts of {layer.Name}.", (code, _) =>
        {
            code.Lines([Code.Share(layer.Rows), $"int start = first * {layer.Pitch}, count = (end - first) * {layer.Pitch};"]);
            code.Lines([$"Cursor<float> total = {Result.Field} + start;", $"Products.Sum({parts}, worker.Count, start, count, total);"]);
            if (occupancy is null)
                return;
            string masked = $"{Code.Load("total", "i")} * {Code.Load(occupancy, "start + i")}";
            code.Line(Code.ForVectors("i", "count"), Code.Store(masked, "total", "i"));
        });
    }
}

using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// A value as a weighted sum of the spikes of <paramref name="Source"/>. <paramref name="Rows"/> holds its response to each of those
/// spikes, then to an auxiliary neuron, and last its value when nothing spikes. Without a source it has only the last two.
/// </summary>
internal sealed record AffineForm(Node? Source, int Size, float[] Rows)
{
    public int Spikes => Source?.Shape.Size ?? 0;

    public static AffineForm Identity(Node source)
    {
        int size = source.Shape.Size;
        Limits.Check($"the size of {source.Name} as a matrix", (size + 2L) * size, 1, Limits.TensorElements);
        float[] rows = new float[(size + 2) * size];
        for (int i = 0; i < size; i++)
            rows[(i * size) + i] = 1;
        return new(source, size, rows);
    }

    public static AffineForm Pacemaker(int size) => new(null, size, [.. Enumerable.Repeat(1f, size), .. new float[size]]);

    /// <summary>
    /// Passes forms through an affine node, by running the interpreter on their rows. This holds for every such operation, so none needs
    /// a folding rule of its own. <paramref name="operands"/> is null where the operand is shared.
    /// </summary>
    public static AffineForm Through(Node node, IReadOnlyList<(Node Node, AffineForm? Form)> operands, Func<string, float[]> shared)
    {
        AffineForm[] forms = [.. operands.Select(operand => operand.Form).OfType<AffineForm>()];
        Node? source = forms.Select(form => form.Source).FirstOrDefault(candidate => candidate is not null);
        int rows = (source?.Shape.Size ?? 0) + 2, width = forms.Sum(form => form.Size), size = node.Shape.Size;
        Limits.Check($"the size of {node.Name} as a matrix", (rows + 1L) * Math.Max(width, size), 1, Limits.TensorElements);

        // One more row, of zeros, shows what the node adds by itself.
        float[] samples = new float[(rows + 1) * width];
        var builder = new GraphBuilder(node.Name, 1);
        var weights = new Dictionary<string, float[]>();
        Node input = builder.Input(new TensorType(new Shape(width), Kind.Dense, Extent.Varying));
        List<Node> arguments = [];
        int start = 0;
        foreach ((Node operand, AffineForm? form) in operands)
        {
            if (form is null)
            {
                arguments.Add(builder.AddFresh("shared", new Op.Parameter(operand.Shape, Initializer.Zeros)));
                weights[arguments[^1].Name] = shared(operand.Name);
                continue;
            }

            for (int row = 0; row < form.Spikes + 2; row++)
                Array.Copy(form.Rows, row * form.Size, samples, ((rows - form.Spikes - 2 + row) * width) + start, form.Size);
            Node part = builder.AddFresh("part", new Op.Slice(start, form.Size), input);
            arguments.Add(builder.AddFresh("operand", new Op.Reshape(operand.Shape), part));
            start += form.Size;
        }

        Graph graph = builder.Build(builder.Add("result", node.Op, arguments));
        float[] result = Interpreter.Run(new Model(graph, weights), new Inputs(rows + 1, samples)).Output;
        for (int i = 0; i < (rows - 1) * size; i++)
            result[i] -= result[(rows * size) + (i % size)];
        Array.Resize(ref result, rows * size);
        return new(source, size, result);
    }

    /// <summary>The layer whose neuron k gets <c>gain[k]</c> times this value, plus <c>offset[k]</c>.</summary>
    public DenseLayer ToLayer(string name, IReadOnlyList<float> gain, IReadOnlyList<float> offset)
    {
        float[] weights = new float[Size * Spikes];
        for (int i = 0; i < weights.Length; i++)
            weights[i] = gain[i / Spikes] * Rows[(i % Spikes * Size) + (i / Spikes)];
        float[] drive = [.. gain.Select((factor, k) => factor * Rows[(Spikes * Size) + k])];
        float[] bias = [.. gain.Select((factor, k) => (factor * Rows[((Spikes + 1) * Size) + k]) + offset[k])];
        if (weights.Concat(drive).Concat(bias).Any(value => float.IsNaN(value) || float.IsInfinity(value)))
            throw Catalog.BadWeights.With(name, "has a value that is not finite").ToException();
        return new DenseLayer(name, Spikes, Size, weights) { Drive = UnlessZero(drive), Bias = UnlessZero(bias) };
    }

    private static float[]? UnlessZero(float[] values) => values.Any(value => value != 0) ? values : null;
}

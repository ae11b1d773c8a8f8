using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Imports a network without spikes, up to its class scores. It reads on past a fault, so as to report all of them at once.
/// </summary>
internal sealed class FloatImporter
{
    private const int MostFaults = 40;

    private readonly ModelBuilder builder;
    private readonly Translator translator;
    private readonly Dictionary<string, TensorProto> stored = [];

    // Null stands for a value that a fault has left unknown.
    private readonly Dictionary<string, OnnxValue?> values = [];
    private readonly Dictionary<string, Tap> taps = [];
    private readonly List<NodeProto> unsupported = [];
    private readonly List<Diagnostic> faults = [];
    private long folded, foldingBudget = 1 << 25;

    private FloatImporter(string name, InputBinding input)
    {
        builder = new ModelBuilder(name, timeSteps: 1);
        translator = new Translator(builder, input.Batch);
        if (input.Guessed is { } guess)
            faults.Add(guess);
    }

    public static OnnxImport Import(OnnxFile file, Action<Diagnostic> report, Shape? sample)
    {
        Limits.Check("the number of nodes", file.Graph.Node.Count, 0, Limits.Nodes);
        var input = InputBinding.Of(file, sample);
        string output = Dependencies.MainOutput(file.Graph);
        (string scores, IReadOnlyList<string> head) = Heads.Strip(file.Graph, output);
        IReadOnlyList<NodeProto> nodes = Dependencies.Of(file.Graph, [scores]);

        var importer = new FloatImporter(file.Name, input);
        View fed = input.AddTo(importer.builder, sample);
        importer.values[input.Info.Name] = fed;
        importer.Read(file.Graph, nodes);
        importer.ThrowFaults();
        if (importer.values.GetValueOrDefault(scores) is not View result)
            throw Catalog.BadOnnxInterface.With(
                $"does not compute its output '{scores}' from its input", "Export the model again").ToException();

        if (head.Count > 0)
            report(Catalog.OnnxPartLeftOut.With(
                scores, $"what follows ({string.Join(", ", head)}) is left out, and a class is the place of its score"));
        if (file.Graph.Output.Count > 1 && head.Count == 0)
            report(Catalog.OnnxPartLeftOut.With(scores, "the model's other outputs are left out"));
        Model model = FoldNorm.Run(importer.builder.ToModel(importer.translator.Materialize(result)));
        Tap[] activations = [.. Activation.In(model.Graph).Select(node => importer.taps.GetValueOrDefault(node.Name)).OfType<Tap>()];
        var source = new FloatSource(file, input, fed, new Tap(scores, result with { Pending = null }), activations);
        return new OnnxImport(model) { Source = source };
    }

    private void Read(GraphProto graph, IEnumerable<NodeProto> nodes)
    {
        foreach (TensorProto tensor in graph.Initializer)
        {
            stored[tensor.Name] = tensor;
            foldingBudget += 8L * tensor.CalculateSize();
        }

        foreach (NodeProto node in nodes)
        {
            foldingBudget += node.OpType == "Constant" ? 8L * node.CalculateSize() : 0;
            var call = new Call(node, [.. node.Input.Select(name => ValueOf(name, node))]);
            bool isKnown = node.Input.Zip(call.Inputs).All(input => input.First.Length == 0 || input.Second is not null);
            IReadOnlyList<OnnxValue?> results = [];
            if (node.Operator() == "If" && call.Inputs is [ConstantTensor { Values: [double condition] }])
                results = Branch(node, condition != 0 ? "then_branch" : "else_branch");
            else if (!Translator.Supports(call))
                unsupported.Add(node);
            else if (isKnown)
                results = Translate(call);
            foreach ((int i, string name) in node.Output.Index().Where(output => output.Item.Length > 0))
                Define(name, results.ElementAtOrDefault(i));
        }
    }

    private OnnxValue?[] Branch(NodeProto node, string attribute)
    {
        GraphProto branch = node.Find(attribute)?.G ?? throw node.Malformed($"has no {attribute}");
        Read(branch, branch.Node);
        return [.. branch.Output.Select(output => ValueOf(output.Name, node))];
    }

    private IReadOnlyList<OnnxValue?> Translate(Call call)
    {
        try
        {
            IReadOnlyList<OnnxValue> results = translator.Translate(call);
            folded += results.OfType<ConstantTensor>().Sum(result => (long)result.Values.Length);
            return results;
        }
        catch (CompileException fault)
        {
            // After a first fault the shapes are only guesses, so only an unsupported form is still news.
            faults.AddRange(fault.Diagnostics.Where(found => found.Kind == Catalog.UnsupportedOperator || faults.Count == 0));
            bool keepsShape = call.Node.OpType is "Add" or "Sub" or "Mul" or "Div";
            return keepsShape ? [call.Inputs.OfType<View>().MaxBy(view => view.Node.Shape.Size)] : [];
        }
    }

    private OnnxValue? ValueOf(string name, NodeProto reader)
    {
        if (name.Length == 0)
            return null;
        if (!values.TryGetValue(name, out OnnxValue? value))
        {
            return values[name] = TensorReader.Read(stored.GetValueOrDefault(name)
                ?? throw reader.Malformed($"reads '{name}', which nothing before it defines"));
        }

        reader.Require(value is not null || faults.Count + unsupported.Count > 0, $"reads '{name}', a further result that is not imported");
        return value;
    }

    private void Define(string name, OnnxValue? value)
    {
        Limits.Check("the number of constants that the model unfolds to", folded + translator.WeightCount, 0, foldingBudget);
        values[name] = value;
        if (value is View view)
            taps.TryAdd(view.Node.Name, new Tap(name, view));
    }

    private void ThrowFaults()
    {
        faults.InsertRange(0, unsupported.GroupBy(node => node.Operator()).Select(nodes => Remedies.Unsupported([.. nodes])));
        if (faults.Count > 0)
            throw new CompileException([.. faults.Take(MostFaults)]);
    }
}

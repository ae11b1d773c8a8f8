using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A file that holds a spiking graph.</summary>
internal class GraphSource(string path, Model model, ModelOptions options) : ModelSource(path, options)
{
    private const int LongestText = 64 << 20;

    /// <summary>The graph as the file has it, which may be the output of any pass.</summary>
    public Graph Graph => model.Graph;

    /// <summary>Set for a spiking ONNX file.</summary>
    public FileLayout? Layout { get; init; }

    public override Shape InputShape => Graph.Input.Shape;

    public override int? TimeSteps => Options.TimeSteps ?? Graph.TimeSteps;

    public override bool CountsEvents => Graph.Input.Type.Kind == Kind.Sparse;

    /// <summary>Whether the graph has only what a front end can give, and nothing that a pass derives.</summary>
    public bool IsForward => Graph.Roots.Count() == 1 && Graph.Nodes.All(node => node is { Kernel: null, Buffer: null } && node.Op
        is Op.Input or Op.Parameter or Op.Pacemaker or Op.Repeat or Op.Linear or Op.Standardize or Op.BatchNorm or Op.Pool or Op.Reshape
        or Op.Transpose or Op.Concat or Op.Slice or Op.Add or Op.Map or Op.Dropout or Op.Delay or Op.Neuron);

    public static GraphSource FromText(string path, ModelOptions options)
    {
        Limits.Check("the size of IR text in bytes", new FileInfo(path).Length, 1, LongestText);
        return new GraphSource(path, new Model(GraphParser.Parse(File.ReadAllText(path))), options);
    }

    public static GraphSource FromTrained(string path, ModelOptions options)
    {
        var file = WeightsFile.Open(path);
        var model = new Model(file.Graph ?? throw Catalog.BareWeights.With().ToException());
        return new GraphSource(path, model, options with { Weights = null })
        {
            Weights = options.Weights is { } other ? WeightsFile.Open(other) : file,
            Metadata = file.Metadata,
        };
    }

    protected override Network Build(Dataset? data, TensorType? sample, int? steps) =>
        IsForward ? new Network(model, Rule) { Layout = Layout } : throw Catalog.NotForwardGraph.With().ToException();
}

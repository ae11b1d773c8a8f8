using System.Text;
using Google.Protobuf;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>An ONNX model in memory, with its external data read in and its local functions expanded.</summary>
internal sealed record OnnxFile(string Name, ModelProto Proto)
{
    public GraphProto Graph => Proto.Graph;

    /// <summary>The inputs that the caller must feed. Older files list their weights as inputs too.</summary>
    public IReadOnlyList<ValueInfoProto> Inputs =>
        [.. Graph.Input.ExceptBy(Graph.Initializer.Select(tensor => tensor.Name), input => input.Name)];

    public static OnnxFile Load(string path) => Parse(ImportedFile.Read(path, Catalog.NotOnnx), path);

    /// <param name="bytes">The content of the file.</param>
    /// <param name="path">Names the network, and locates its external data.</param>
    public static OnnxFile Parse(byte[] bytes, string path)
    {
        ModelProto proto = Decode(bytes);
        LocalFunctions.Expand(proto);
        ExternalData.ReadInto(proto.Graph, path);
        return new OnnxFile(Path.GetFileNameWithoutExtension(path), proto);
    }

    /// <summary>A graph and all that are nested in its nodes.</summary>
    public static IEnumerable<GraphProto> GraphsIn(GraphProto graph) =>
        graph.Node.SelectMany(node => node.Attribute).Where(attribute => attribute.G is not null)
            .SelectMany(attribute => GraphsIn(attribute.G)).Prepend(graph);

    private static ModelProto Decode(byte[] bytes)
    {
        try
        {
            if (ModelProto.Parser.ParseFrom(bytes) is { Graph.Output.Count: > 0 } proto)
                return proto;
            throw Explain(bytes, "it holds no graph with an output");
        }
        catch (InvalidProtocolBufferException fault)
        {
            bool isDeep = fault.Message.Contains("nesting", StringComparison.Ordinal);
            throw Explain(bytes, isDeep ? "its graphs are nested too deeply" : "it is cut short or damaged");
        }
    }

    private static CompileException Explain(byte[] bytes, string otherwise)
    {
        string start = Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, 256)).TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        (string reason, string remedy) = start switch
        {
            _ when bytes.Length == 0 => ("the file is empty", ImportedFile.ExportAgain),
            _ when start.StartsWith("version https://git-lfs", StringComparison.Ordinal) =>
                ("it is a Git LFS pointer", "Fetch the model itself with 'git lfs pull'"),
            ['<', ..] => ("it is a web page", "Download the raw file instead of the page that shows it"),
            ['P', 'K', '\u0003', ..] =>
                ("it is a zip archive, as PyTorch and Keras checkpoints are", "Unpack it, or export the network to ONNX"),
            _ => (otherwise, ImportedFile.ExportAgain),
        };
        return Catalog.NotOnnx.With(reason, remedy).ToException();
    }
}

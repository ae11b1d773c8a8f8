using PureHDF;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.Nir;

/// <summary>Writes small NIR files, and runs them.</summary>
internal static class NirFiles
{
    public static H5Group Node(string type, params (string Name, object Value)[] fields)
    {
        var node = new H5Group { ["type"] = type };
        foreach ((string name, object value) in fields)
            node[name] = value;
        return node;
    }

    public static H5Dataset Array(float[] values, params ulong[] dims) => new(values, fileDims: dims);

    /// <summary>A graph with an input and an output beside the given nodes. Edges are written as "input>a a>output".</summary>
    public static H5Group Graph(long[] input, string edges, params (string Name, H5Group Node)[] nodes)
    {
        var members = new H5Group { ["input"] = Node("Input", ("shape", input)), ["output"] = Node("Output") };
        foreach ((string name, H5Group node) in nodes)
            members[name] = node;
        string[] ends = edges.Split(' ', '>');
        return Node("NIRGraph", ("nodes", members), ("edges", new H5Dataset(ends, fileDims: [(ulong)ends.Length / 2, 2])));
    }

    public static H5Group Chain(long[] input, H5Group node) => Graph(input, "input>n n>output", ("n", node));

    public static byte[] Bytes(H5Group graph)
    {
        using var stream = new MemoryStream();
        new H5File { ["node"] = graph }.Write(stream);
        return stream.ToArray();
    }

    /// <summary>The output for one sample, at a step of half a second.</summary>
    public static float[] Run(H5Group graph, int steps, params float[] input) =>
        Interpreter.Run(NirImporter.Import(NirReader.Read(Bytes(graph)), "test", new(0.5, steps), _ => { }).Model,
            new Inputs(1, input)).Output;
}

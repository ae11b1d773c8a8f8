using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The network of an ONNX file.</summary>
internal sealed record OnnxImport(Model Model)
{
    /// <summary>Set for a float network, which has one step and a static input, and is yet to be converted.</summary>
    public FloatSource? Source { get; init; }

    /// <summary>Set for a network that already spikes.</summary>
    public FileLayout? Layout { get; init; }

    /// <summary>The shape that data should have: that of the input, but channels first.</summary>
    public Shape DataShape => Source?.Input.ChannelsFirst ?? Model.Graph.Input.Shape;
}

/// <summary>The way in for every ONNX file.</summary>
internal static class OnnxImporter
{
    /// <param name="path">The model.</param>
    /// <param name="report">Takes notes on what was left out.</param>
    /// <param name="sample">The shape of the data, channels first. It settles the sizes that the file leaves free.</param>
    public static OnnxImport Import(string path, Action<Diagnostic> report, Shape? sample = null)
    {
        try
        {
            return Import(OnnxFile.Load(path), diagnostic => report(diagnostic.In(path)), sample);
        }
        catch (CompileException fault)
        {
            throw new CompileException([.. fault.Diagnostics.Select(diagnostic => diagnostic.In(path))]);
        }
    }

    public static OnnxImport Import(OnnxFile file, Action<Diagnostic> report, Shape? sample = null)
    {
        if (!Spikes(file))
            return FloatImporter.Import(file, report, sample);
        SpikingImport import = SpikingOnnxImporter.Import(file, report);
        return new OnnxImport(import.Model) { Layout = import.Layout };
    }

    /// <summary>A network spikes if it loops, or compares values that depend on its input: no float layer does either.</summary>
    public static bool Spikes(OnnxFile file)
    {
        HashSet<string> data = [.. file.Inputs.Select(input => input.Name)];
        foreach (NodeProto node in file.Graph.Node)
        {
            if (node.Operator() is "Loop" or "Scan")
                return true;
            if (ConstantFolder.ReadsOnlyShape(node) || !node.Input.Any(data.Contains))
                continue;
            if (node.Operator() is "Greater" or "GreaterOrEqual" or "Less" or "LessOrEqual")
                return true;
            data.UnionWith(node.Output.Where(output => output.Length > 0));
        }

        return false;
    }
}

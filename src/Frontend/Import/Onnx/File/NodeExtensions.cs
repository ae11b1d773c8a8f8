using System.Diagnostics.CodeAnalysis;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Reads a node's attributes, and says what is wrong with a node.</summary>
internal static class NodeExtensions
{
    /// <summary>The operator's name, after its domain if that is not the standard one.</summary>
    public static string Operator(this NodeProto node) => node.Domain is "" or "ai.onnx" ? node.OpType : $"{node.Domain}.{node.OpType}";

    /// <summary>The node's name or, where the exporter gave none, that of its result.</summary>
    public static string Label(this NodeProto node) => node.Name.Length > 0 ? node.Name : node.Output.FirstOrDefault() ?? "";

    public static AttributeProto? Find(this NodeProto node, string name) =>
        node.Attribute.FirstOrDefault(attribute => attribute.Name == name);

    public static int Int(this NodeProto node, string name, int otherwise) =>
        node.Find(name) is { } found ? int.CreateSaturating(found.I) : otherwise;

    public static float Float(this NodeProto node, string name, float otherwise) => node.Find(name)?.F ?? otherwise;

    public static string Text(this NodeProto node, string name, string otherwise) => node.Find(name)?.S.ToStringUtf8() ?? otherwise;

    public static int[]? Ints(this NodeProto node, string name) => node.Find(name)?.Ints.Select(int.CreateSaturating).ToArray();

    /// <summary>An axis of a tensor of the given rank, where negative ones count from the end.</summary>
    public static int Axis(this NodeProto node, int axis, int rank)
    {
        node.Require(axis >= -rank && axis < rank, $"names axis {axis} of a tensor with {rank} axes");
        return axis < 0 ? axis + rank : axis;
    }

    public static void Require(this NodeProto node, [DoesNotReturnIf(false)] bool condition, FormattableString fault)
    {
        if (!condition)
            throw node.Malformed(fault);
    }

    public static CompileException Malformed(this NodeProto node, FormattableString fault) =>
        Catalog.BadOnnxNode.With($"'{node.Label()}' ({node.Operator()})", FormattableString.Invariant(fault)).ToException();
}

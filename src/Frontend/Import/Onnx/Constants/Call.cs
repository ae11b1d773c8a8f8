using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>A node with the values of its inputs, where null is an input that was left out.</summary>
internal sealed record Call(NodeProto Node, IReadOnlyList<OnnxValue?> Inputs)
{
    private const int MaxComputed = 1 << 24;

    public OnnxValue this[int input] => Inputs.ElementAtOrDefault(input) ?? throw Node.Malformed($"lacks input {input + 1}");

    /// <summary>All inputs, of which there must be at least one.</summary>
    public IReadOnlyList<OnnxValue> All => [.. Enumerable.Range(0, Math.Max(1, Inputs.Count)).Select(input => this[input])];

    public ConstantTensor Constant(int input) => this[input] as ConstantTensor
        ?? throw Unsupported(
            $"where input {input + 1} depends on the data", "Export the model in evaluation mode, with constant weights and shapes");

    public ConstantTensor? Optional(int input) => Inputs.ElementAtOrDefault(input) is null ? null : Constant(input);

    /// <summary>A list that older opsets give as an attribute, and newer ones as an input.</summary>
    public int[]? Ints(string attribute, int input) => Node.Ints(attribute) ?? Optional(input)?.ToInts();

    /// <summary>A number that older opsets give as an attribute, and newer ones as an input.</summary>
    public float Number(string attribute, int input, float otherwise)
    {
        ConstantTensor? given = Optional(input);
        Node.Require(given is null or { Values.Length: 1 }, $"needs one value as input {input + 1}");
        return (float?)given?.Values[0] ?? Node.Float(attribute, otherwise);
    }

    /// <summary>Checks the shape of a result before it is allocated: a small file must not be able to ask for a huge tensor.</summary>
    public int[] Sized(IEnumerable<int> dims)
    {
        int[] result = [.. dims];
        long given = Inputs.OfType<OnnxValue>().Sum(input => (long)Dims.Size(input.Dims));
        int limit = (int)Math.Clamp(given, MaxComputed, Limits.TensorElements);
        Node.Require(
            Dims.SizeWithin(result, limit) is not null, $"gives the shape {Dims.Format(result)}, outside the limit of {limit} values");
        return result;
    }

    public int[] Broadcast(IEnumerable<IReadOnlyList<int>> shapes) => Sized(shapes.Aggregate((a, b) =>
        Dims.Broadcast(a, b) ?? throw Node.Malformed($"cannot broadcast {Dims.Format(a)} and {Dims.Format(b)}")));

    /// <summary>The fault of an operator that is supported, but not in this form.</summary>
    public CompileException Unsupported(FormattableString form, string remedy) =>
        Catalog.UnsupportedOperator.With(
            Node.Operator(), $" {FormattableString.Invariant(form)}", $"node '{Node.Label()}'", remedy).ToException();
}

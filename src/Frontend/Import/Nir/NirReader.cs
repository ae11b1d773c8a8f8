using System.Numerics;
using System.Runtime.CompilerServices;
using PureHDF;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Reads the groups and data sets of a NIR file into memory, within limits.</summary>
internal sealed class NirReader
{
    private const int MaxDepth = 64;

    // Deflate packs at most about 1032 to 1, so a file that claims more values than this for each of its bytes does not hold them.
    private const int MaxValuesPerByte = 1032;

    private long valuesLeft;
    private int groups;

    private NirReader(int fileSize) => valuesLeft = Math.Min((long)fileSize * MaxValuesPerByte, Limits.TensorElements);

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public static NirNode Read(string path) => Read(ImportedFile.Read(path, Catalog.NotNir));

    public static NirNode Read(byte[] bytes)
    {
        if (bytes.AsSpan().IndexOf(Signature) < 0)
            throw Refuse("it is not an HDF5 file");
        try
        {
            using var file = H5File.Open(new BoundedStream(bytes));
            return file.LinkExists("node") && file.Get("node") is IH5Group root
                ? new NirReader(bytes.Length).Read(root, "", depth: 0)
                : throw Refuse("it is an HDF5 file with no group named 'node'", "Write the model with nir.write");
        }
        catch (Exception fault) when (fault is not CompileException)
        {
            // PureHDF has no exception type of its own: damage surfaces as whatever the bad bytes happen to break.
            throw Refuse("it is cut short or damaged");
        }
    }

    private static CompileException Refuse(string reason, string remedy = ImportedFile.ExportAgain) =>
        Catalog.NotNir.With(reason, remedy).ToException();

    private static double[]? Numbers(IH5Dataset data) => (data.Type.Class, data.Type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 8) => data.Read<double[]>(),
        (H5DataTypeClass.FloatingPoint, 4) => Widen<float>(data),
        (H5DataTypeClass.FloatingPoint, 2) => Widen<Half>(data),
        (H5DataTypeClass.FixedPoint, 8) => Widen<long>(data),
        (H5DataTypeClass.FixedPoint, 4) => data.Type.FixedPoint.IsSigned ? Widen<int>(data) : Widen<uint>(data),
        (H5DataTypeClass.FixedPoint, 2) => data.Type.FixedPoint.IsSigned ? Widen<short>(data) : Widen<ushort>(data),
        (H5DataTypeClass.FixedPoint, 1) => data.Type.FixedPoint.IsSigned ? Widen<sbyte>(data) : Widen<byte>(data),
        _ => null,
    };

    private static double[] Widen<T>(IH5Dataset data)
        where T : INumberBase<T> => Array.ConvertAll(data.Read<T[]>(), double.CreateChecked);

    private NirNode Read(IH5Group group, string name, int depth)
    {
        Limits.Check("the nesting of the NIR file's groups", depth, 0, MaxDepth);
        Limits.Check("the number of groups in the NIR file", ++groups, 1, Limits.Nodes);

        // Every other level is a graph's "nodes" group, which adds nothing to a name.
        string NameOf(IH5Group inner) => depth % 2 == 0 ? name : name.Length == 0 ? inner.Name : $"{name}.{inner.Name}";

        var node = new NirNode(name);
        foreach (IH5Object child in group.Children())
        {
            if (child is IH5Dataset data)
                Read(data, node);
            else if (child is IH5Group inner)
                node.Groups[child.Name] = Read(inner, NameOf(inner), depth + 1);
        }

        return node;
    }

    private void Read(IH5Dataset data, NirNode node)
    {
        if (data.Space.Type == H5DataspaceType.Null)
            return;
        int size = Dims.SizeWithin(data.Space.Dimensions, (int)valuesLeft)
            ?? throw Refuse($"'{data.Name}' claims the shape {Dims.Format(data.Space.Dimensions)}, which is more than the file can hold");
        valuesLeft -= size;
        if (size == 0)
            return;

        if (data.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength)
            node.Texts[data.Name] = [.. data.Read<string?[]>().Select(text => text ?? "")];
        else if (Numbers(data) is { } values)
            node.Arrays[data.Name] = new NirArray([.. data.Space.Dimensions.Select(int.CreateChecked)], values);
    }

    /// <summary>Fails a read past the end, and a reader that goes round a damaged file's links for ever.</summary>
    private sealed class BoundedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
    {
        private long readsLeft = (16L * bytes.Length) + 100_000;

        public override int Read(byte[] buffer, int offset, int count)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return --readsLeft < 0 || count > Length - Position ? throw new EndOfStreamException() : base.Read(buffer, offset, count);
        }
    }
}

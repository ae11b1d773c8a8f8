using System.Globalization;
using Google.Protobuf;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Reads the tensors that a model keeps in other files. A model may name any path, so only its own folder is read.</summary>
internal static class ExternalData
{
    private const int External = 1;

    public static void ReadInto(GraphProto graph, string modelPath)
    {
        IEnumerable<TensorProto> tensors = OnnxFile.GraphsIn(graph).SelectMany(part =>
            part.Initializer.Concat(part.Node.SelectMany(node => node.Attribute).Select(attribute => attribute.T).OfType<TensorProto>()));
        long total = 0;
        foreach (TensorProto tensor in tensors.Where(tensor => tensor.DataLocation == External))
        {
            long length = TensorReader.ByteLength(tensor);
            Limits.Check("the number of bytes of external weights", total += length, 0, int.MaxValue);
            tensor.RawData = Read(tensor, (int)length, Path.GetFullPath(modelPath));
            tensor.ClearDataLocation();
            tensor.ExternalData.Clear();
        }
    }

    private static ByteString Read(TensorProto tensor, int length, string modelPath)
    {
        string? Entry(string key) => tensor.ExternalData.FirstOrDefault(entry => entry.Key == key)?.Value;
        string location = Entry("location") ?? "";
        CompileException Fault(FormattableString reason) =>
            Catalog.BadExternalData.With(tensor.Name, location, FormattableString.Invariant(reason)).ToException();

        if (!long.TryParse(Entry("offset") ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out long offset))
            throw Fault($"has no offset '{Entry("offset")}'");
        try
        {
            var file = new FileInfo(Locate(location, modelPath) ?? throw Fault($"lies outside the model's folder"));
            if (!file.Exists)
                throw Fault($"is missing");
            if (file.Length - offset < length)
                throw Fault($"has {file.Length} bytes, too few for {length} bytes at offset {offset}");
            if (length == 0)
                return ByteString.Empty;

            using FileStream stream = file.OpenRead();
            byte[] bytes = new byte[length];
            stream.Position = offset;
            stream.ReadExactly(bytes);
            return UnsafeByteOperations.UnsafeWrap(bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Fault($"cannot be read ({fault.Message.TrimEnd('.')})");
        }
    }

    /// <summary>The file that a location leads to, or null if the way there leaves the folder, by name or by a link.</summary>
    private static string? Locate(string location, string modelPath)
    {
        string[] parts = location.Split('/', '\\');
        if (Path.IsPathRooted(location) || parts.Contains("..") || location.Contains('\0', StringComparison.Ordinal))
            return null;

        // Download caches keep a model and its data as links into one other folder.
        string folder = Path.GetDirectoryName(modelPath)!, path = folder;
        string[] homes = [folder, Path.GetDirectoryName(Follow(modelPath))!];
        foreach (string part in parts.Where(part => part is not ("" or ".")))
        {
            path = Follow(Path.Combine(path, part));
            if (!homes.Any(home => Holds(home, path)))
                return null;
        }

        return path;
    }

    // A link's target may itself pass through a linked folder, so no folder below the home may be a link.
    private static bool Holds(string home, string path) =>
        Path.GetDirectoryName(path) is { } parent && (parent == home || (new FileInfo(parent).LinkTarget is null && Holds(home, parent)));

    private static string Follow(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : path;
}

using System.IO.Compression;

namespace SnnCompiler.Data;

/// <summary>An IDX file, an npy file or an entry of an npz file, whose name tells its split and whether it holds labels.</summary>
internal sealed record NamedArray(string Name, Split Split, Func<NdArray> Read)
{
    private static readonly string[] LabelWords = ["y", "label", "labels", "target", "targets"];
    private static readonly string[] SampleWords = ["x", "image", "images", "data", "input", "inputs", "features", "samples", "spikes"];

    public bool IsLabels => Naming.Words(Name).Intersect(LabelWords).Any() && !Naming.Words(Name).Contains("names");

    public bool IsSamples => Naming.Words(Name).Intersect(SampleWords).Any();

    /// <summary>The name without the words that give the role.</summary>
    public string Subject => string.Join(' ', Naming.Words(Name).Except([.. LabelWords, .. SampleWords]));

    public static bool IsArchive(string file) => Folders.Extension(file) == ".npz" || Folders.Head(file, 2) is [(byte)'P', (byte)'K'];

    public static NamedArray OfFile(string file, Split split, long budget) =>
        new(Path.GetFileName(file), split, () => DataException.Guard(file, () => ReadFile(file, budget)));

    /// <summary>The arrays in a file. They are of <paramref name="split"/>, unless their own names say otherwise.</summary>
    public static NamedArray[] AllIn(string file, Split split, long budget) => DataException.Guard<NamedArray[]>(file, () =>
    {
        Impostors.Check(file);
        if (!IsArchive(file))
            return [OfFile(file, split, budget)];
        using ZipArchive archive = ZipFile.OpenRead(file);
        return [.. archive.Entries
            .Where(entry => entry.Name.EndsWith(".npy", StringComparison.OrdinalIgnoreCase) && !Folders.IsStray(entry.Name))
            .Select(entry => OfEntry(file, entry.FullName, split, budget))];
    });

    private static NdArray ReadFile(string file, long budget)
    {
        byte[] head = Folders.Head(file, Npy.Magic.Length);
        bool isNpy = head.StartsWith(Npy.Magic) || (Folders.Extension(file) == ".npy" && !Idx.Starts(head));
        using Stream stream = Folders.Open(file);
        return isNpy ? Npy.Read(file, stream, budget) : Idx.Read(file, stream, budget);
    }

    private static NamedArray OfEntry(string file, string entry, Split split, long budget)
    {
        // numpy.savez numbers the arrays that it is given no names for.
        string place = $"{file}:{entry}", name = entry switch { "arr_0.npy" => "x", "arr_1.npy" => "y", _ => entry[..^".npy".Length] };
        return new(name, Naming.SplitOf(name) is var own and not Split.Whole ? own : split, () => DataException.Guard(place, () =>
        {
            using ZipArchive archive = ZipFile.OpenRead(file);
            using Stream stream = archive.GetEntry(entry)!.Open();
            return Npy.Read(place, stream, budget);
        }));
    }
}

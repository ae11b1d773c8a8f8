using System.Globalization;
using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>A file that is one sample.</summary>
internal sealed record SampleFile(string Path, Split Split, string Label);

/// <summary>Lists a folder that has one folder for each class, either directly or within a folder for each split.</summary>
internal static partial class ClassFolders
{
    /// <summary>DVS-CIFAR10 has no splits. The last tenth of each class's thousand recordings is the usual test split.</summary>
    private const int FirstDvsCifarTest = 900;

    /// <summary>The files that <paramref name="holds"/> accepts. The classes take turns, so that any first few samples mix them.</summary>
    public static SampleFile[] List(string root, Func<string, bool> holds)
    {
        // A class can be called "train" too, but then it holds no folders.
        string[] folders = Folders.Subfolders(root);
        string[] splits =
            [.. folders.Where(folder => Naming.SplitOf(root, folder) != Split.Whole && Folders.Subfolders(folder).Length > 0)];
        IEnumerable<(string Folder, Split Split)> classes = splits.Length == 0
            ? folders.Select(folder => (folder, Split.Whole))
            : splits.SelectMany(split => Folders.Subfolders(split).Select(folder => (folder, Naming.SplitOf(root, split))));
        return [.. classes
            .SelectMany(entry => Folders.Files(entry.Folder).Where(holds)
                .Select(file => new SampleFile(file, SplitOf(file, entry.Split), Path.GetFileName(entry.Folder))))
            .GroupBy(file => (file.Split, file.Label)).SelectMany(group => group.Index())
            .OrderBy(entry => entry.Index).Select(entry => entry.Item)];
    }

    private static Split SplitOf(string file, Split ofFolder) =>
        ofFolder != Split.Whole || DvsCifarName().Match(Folders.PlainName(file)) is not { Success: true } name ? ofFolder
        : int.Parse(name.Groups[1].ValueSpan, CultureInfo.InvariantCulture) < FirstDvsCifarTest ? Split.Train
        : Split.Test;

    [GeneratedRegex(@"^cifar10_[a-z]+_([0-9]{1,3})\.aedat$")]
    private static partial Regex DvsCifarName();
}

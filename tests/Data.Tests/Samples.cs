using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

/// <summary>Shorthands for reading what a data set holds.</summary>
internal static class Samples
{
    public static string Fixture(string name) => Repository.PathOf($"tests/Data.Tests/Fixtures/{name}");

    public static float[] Values(this Dataset samples, int index)
    {
        float[] values = new float[samples.Steps * (int)DataLimits.Product(samples.Shape)];
        Array.Fill(values, float.NaN);
        samples.Read(index, values);
        return values;
    }

    public static float[] AllValues(this Dataset samples) => [.. Enumerable.Range(0, samples.Count).SelectMany(samples.Values)];

    public static int[] AllLabels(this Dataset samples) => [.. Enumerable.Range(0, samples.Count).Select(samples.Label)];

    /// <summary>The step and the element of each value that is not zero.</summary>
    public static (int Step, int Element)[] Spikes(this Dataset samples, int index)
    {
        int size = (int)DataLimits.Product(samples.Shape);
        return [.. samples.Values(index).Index().Where(cell => cell.Item != 0).Select(cell => Math.DivRem(cell.Index, size))];
    }

    /// <summary>Writes a file, and the folders that lead to it.</summary>
    public static string Put(this TemporaryFolder folder, string name, ReadOnlySpan<byte> bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    public static string Put(this TemporaryFolder folder, string name, string text) => folder.Put(name, Encoding.UTF8.GetBytes(text));

    public static void CopyFixture(this TemporaryFolder folder, string name, Func<string, string>? rename = null)
    {
        foreach (string file in Directory.GetFiles(Fixture(name), "*", SearchOption.AllDirectories))
            folder.Put((rename ?? (path => path))(Path.GetRelativePath(Fixture(name), file)), File.ReadAllBytes(file));
    }

    /// <summary>Asserts that reading the data fails in the given way, with a message that holds <paramref name="words"/>.</summary>
    public static DataException AssertRefused(DataFault fault, string words, string path, DataOptions? options = null)
    {
        DataException error = Assert.Throws<DataException>(() => Datasets.Open(path, options).Test);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.Equal(fault, error.Fault);
        return error;
    }
}

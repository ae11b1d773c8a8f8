using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class MutationTests
{
    private const long MostAllocated = 256 << 20;

    [Theory]
    [MemberData(nameof(FolderTests.Formats), MemberType = typeof(FolderTests))]
    public void A_mutated_file_is_read_or_refused_in_little_memory(string format)
    {
        using var folder = new TemporaryFolder();
        folder.CopyFixture(format);
        string[] files = Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories);

        // PureHDF allocates the length that a file claims before it checks it, so only a crash or a hang counts against that reader.
        long most = format == "shd" ? long.MaxValue : MostAllocated;
        foreach (string file in files)
        {
            // The sound file comes last, and so stays for the next file's turn.
            byte[] sound = File.ReadAllBytes(file);
            foreach ((int round, byte[] mutated) in Mutations.Of(sound, 60).Append(sound).Index())
            {
                File.WriteAllBytes(file, mutated);
                AssertSurvives($"{file}, round {round}", () => ReadAll(folder.Path), most);
            }
        }
    }

    [Fact]
    public void A_mutated_encoder_spec_is_used_or_refused()
    {
        byte[] sound = [.. "bands:count=8,low=1,high=64,width=2,of=value,smooth=3,relative=4"u8];
        foreach (string spec in Mutations.Of(sound, 300).Select(Encoding.Latin1.GetString))
            AssertSurvives(spec, () => SeriesEncoder.Parse(spec).Encode(1, 3, new Labels([0], ["a"]), new(), _ => [0, 9, 2]));
    }

    private static void ReadAll(string path)
    {
        DataSplits data = Datasets.Open(path, new() { Steps = 2 });
        foreach (Dataset samples in new[] { data.Train, data.Test }.OfType<Dataset>())
        {
            Assert.True(samples.Values(samples.Count - 1).All(float.IsFinite));
            Assert.InRange(samples.Label(0), 0, samples.Classes.Count - 1);
        }
    }

    private static void AssertSurvives(string what, Action read, long most = MostAllocated)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception? error = Record.Exception(read);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.True(error is null or DataException && allocated < most, $"{what} allocated {allocated} bytes. {error}");
    }
}

using System.IO.Compression;
using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class ArrayTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1 << 20)]
    public void Every_numeric_type_byte_order_and_memory_order_gives_the_same_values(long budget)
    {
        using ZipArchive archive = ZipFile.OpenRead(Fixture("types.npz"));
        Assert.Equal(60, archive.Entries.Count);
        Assert.All(archive.Entries, entry =>
        {
            NdArray array = Npy.Read(entry.Name, entry.Open(), budget);
            Assert.Equal([2, 3, 4], array.Shape);
            Assert.Equal(Enumerable.Range(entry.Name[0] == 'u' ? 0 : -5, 24).Select(value => (float)value), array.ToFloats());
        });
    }

    [Fact]
    public void A_long_double_of_128_bits_is_told_from_one_of_80()
    {
        string path = WithHeader("'<f16', 'fortran_order': False, 'shape': (2,)", [.. new byte[13], 0x80, 0xFF, 0xBF, .. new byte[16]]);
        Assert.Equal([-1.5f, 0], Npy.Read(path).ToFloats());
    }

    [Fact]
    public void A_written_array_has_the_bytes_that_NumPy_writes()
    {
        NpyWriter.Write<byte>(folder["y.npy"], [1, 0], 2);
        Assert.Equal(File.ReadAllBytes(Fixture("npy/y.npy")), File.ReadAllBytes(folder["y.npy"]));
    }

    [Theory]
    [InlineData("idx")]
    [InlineData("idx/t10k-images-idx3-ubyte.gz")]
    [InlineData("npy")]
    [InlineData("npy/X.npy")]
    public void Byte_images_come_from_0_to_1_with_the_labels_beside_them(string name)
    {
        Dataset samples = Datasets.Open(Fixture(name)).Test;
        Assert.Equal([1, 3, 4], samples.Shape);
        Assert.Equal([1, 0], samples.AllLabels());
        Assert.Equal(Enumerable.Range(0, 24).Select(i => 10 * i / 255f), samples.AllValues());
    }

    [Fact]
    public void Pixels_of_any_type_come_from_0_to_1_unless_a_divisor_is_given_or_saved()
    {
        NpyWriter.Write<double>(folder["x.npy"], [.. Enumerable.Repeat(204.0, 64)], 1, 64);
        NpyWriter.Write<int>(folder["y.npy"], [0], 1);
        Assert.Equal(0.8f, Datasets.Open(folder.Path).Test.Values(0)[0]);
        DataOptions saved = new DataOptions().WithSaved(Datasets.Open(folder.Path, new() { Divisor = 2 }).Settings);
        Assert.Equal(102, Datasets.Open(folder.Path, saved).Test.Values(0)[0]);
    }

    [Theory]
    [InlineData(204, 51, 0.8f, 0.2f)]
    [InlineData(51, 204, 0.2f, 0.8f)]
    [InlineData(300, 204, 300, 204)]
    [InlineData(204, 300, 204, 300)]
    public void Either_all_splits_are_pixels_or_none_is(int train, int test, float readOfTrain, float readOfTest)
    {
        foreach ((string split, int value) in new[] { ("train", train), ("test", test) })
        {
            NpyWriter.Write<int>(folder[$"x_{split}.npy"], [.. Enumerable.Repeat(value, 64)], 1, 64);
            NpyWriter.Write<int>(folder[$"y_{split}.npy"], [0], 1);
        }

        Assert.Equal(readOfTrain, Datasets.Open(folder.Path).Train!.Values(0)[0]);
        Assert.Equal(readOfTest, Datasets.Open(folder.Path).Test.Values(0)[0]);
    }

    [Fact]
    public void Text_labels_have_the_same_numbers_in_every_split()
    {
        DataSplits data = Datasets.Open(Fixture("npz/set.npz"));
        Assert.Equal(["cat", "dog"], data.Test.Classes);
        Assert.Equal([1, 0], data.Train!.AllLabels());
        Assert.Equal([1], data.Test.AllLabels());
    }

    [Fact]
    public void Channels_last_are_moved_first_and_one_hot_labels_are_read()
    {
        NpyWriter.Write<float>(folder["x.npy"], [.. Enumerable.Range(0, 50).Select(i => (float)i)], 1, 5, 5, 2);
        NpyWriter.Write<float>(folder["y.npy"], [0, 0, 1], 1, 3);
        Dataset samples = Datasets.Open(folder.Path).Test;
        Assert.Equal([2, 5, 5], samples.Shape);
        Assert.Equal([0, 2, 4], samples.Values(0)[..3]);
        Assert.Equal([1, 3, 5], samples.Values(0)[25..28]);
        Assert.Equal([2], samples.AllLabels());
    }

    [Fact]
    public void Axes_that_the_shape_does_not_settle_need_the_flag_or_the_network()
    {
        NpyWriter.Write<byte>(folder["x.npy"], [.. Enumerable.Range(0, 210).Select(i => (byte)(i == 43 ? 1 : 0))], 1, 5, 6, 7);
        NpyWriter.Write<int>(folder["y.npy"], [0], 1);
        AssertRefused(DataFault.Ambiguous, "--axes", folder.Path);
        AssertRefused(DataFault.BadSetting, "--axes", folder.Path, new() { Axes = "hhw" });
        foreach (DataOptions options in (DataOptions[])[new() { Axes = "thw" }, new() { Shape = [42] }])
        {
            Dataset samples = Datasets.Open(folder.Path, options).Test;
            Assert.Equal((InputKind.Spikes, 5), (samples.Kind, samples.Steps));
            Assert.Equal([(1, 1)], samples.Spikes(0));
        }
    }

    [Theory]
    [InlineData("'<f4', 'fortran_order': False, 'shape': (1000000000, 250000)", "promises 1,000,000,000,000,000 bytes")]
    [InlineData("'<f4', 'fortran_order': False, 'shape': (1,1,1,1,1,1,1,1,1)", "number of axes")]
    [InlineData("'<f4', 'fortran_order': False, 'shape': (0, 999999999999)", "length of an axis")]
    [InlineData("'<f4', 'fortran_order': False, 'shape': (-1,)", "no shape")]
    [InlineData("'|O', 'fortran_order': False, 'shape': (1,)", "objects")]
    [InlineData("[[[[[[[[('a', '<f4')]]]]]]]], 'fortran_order': False, 'shape': (1,)", "records")]
    public void An_absurd_header_is_refused(string entries, string words)
    {
        string path = WithHeader(entries, new byte[4]);
        Assert.Contains(words, Assert.Throws<DataException>(() => Npy.Read(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_value_that_is_not_finite_and_a_wrong_number_of_labels_are_refused()
    {
        NpyWriter.Write<float>(folder["x.npy"], [1, 2, float.NaN, 4], 2, 2);
        NpyWriter.Write<int>(folder["y.npy"], [0, 1], 2);
        AssertRefused(DataFault.BadValue, "row 1", folder.Path);
        NpyWriter.Write<int>(folder["y.npy"], [0, 1, 1], 3);
        AssertRefused(DataFault.Incomplete, "3 labels", folder.Path);
        NpyWriter.Write<float>(folder["y.npy"], [0, 0.5f], 2);
        AssertRefused(DataFault.BadValue, "'0.5' names no class", folder.Path);
        NpyWriter.Write<int>(folder["y.npy"], [0, int.MaxValue], 2);
        AssertRefused(DataFault.OverLimit, "largest label", folder.Path);
    }

    [FactNeeding(Needs.FashionMnist)]
    public void Fashion_MNIST_opens_by_name_and_has_its_known_statistics()
    {
        DataSplits data = Datasets.Open("Fashion_MNIST", new() { ForTraining = true });
        Assert.Equal((60_000, 10_000, "Ankle boot"), (data.Train!.Count, data.Test.Count, data.Test.Classes[data.Test.Label(0)]));
        ChannelStatistics statistics = ChannelStatistics.Of(data.Train);
        Assert.Equal(0.286, statistics.Mean[0], 0.003);
        Assert.Equal(0.353, statistics.Deviation[0], 0.003);
    }

    private string WithHeader(string entries, byte[] data)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': {entries}}}");
        return folder.Put("x.npy", [.. Npy.Magic, 1, 0, (byte)header.Length, 0, .. header, .. data]);
    }
}

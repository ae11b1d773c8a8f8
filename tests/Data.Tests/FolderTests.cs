using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Formats => [.. Directory.GetDirectories(Fixture("")).Select(path => Path.GetFileName(path))];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Capitals_stray_files_and_a_folder_round_the_data_change_nothing(string format)
    {
        static string Capitalised(string name) => Path.ChangeExtension(name, Path.GetExtension(name).ToUpperInvariant()).TrimEnd('.');
        folder.CopyFixture(format, name => Path.Combine("mes données", format == "cut-gesture" ? name : Capitalised(name)));
        foreach (string file in Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories))
        {
            string name = Path.GetFileName(file);
            foreach (string stray in (string[])[".DS_Store", "Thumbs.db", "README.txt", $"._{name}", $"__MACOSX/{name}"])
                folder.Put(Path.Combine(Path.GetDirectoryName(file)!, stray), "stray");
        }

        Dataset clean = Datasets.Open(Fixture(format)).Test, found = Datasets.Open(folder.Path).Test;
        Assert.Equal(clean.AllLabels(), found.AllLabels());
        Assert.True(clean.AllValues().AsSpan().SequenceEqual(found.AllValues()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Data_that_does_not_stay_in_memory_gives_the_same_samples_and_reading_allocates_nothing(string format)
    {
        Dataset held = Datasets.Open(Fixture(format)).Test, streamed = Datasets.Open(Fixture(format), new() { MemoryBudget = 0 }).Test;
        Assert.True(held.AllValues().AsSpan().SequenceEqual(streamed.AllValues()));
        float[] values = held.Values(0);
        long before = GC.GetAllocatedBytesForCurrentThread();
        held.Read(0, values);
        streamed.Read(0, values);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_web_page_or_a_pointer_in_place_of_a_file_is_named_as_such(string format)
    {
        folder.CopyFixture(format);
        foreach (string file in Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories))
        {
            byte[] whole = File.ReadAllBytes(file);
            folder.Put(file, "<!DOCTYPE html>\n<html><body>Sign in, 1, 2</body></html>");
            Assert.Contains("web page", Assert.Throws<DataException>(ReadAll).Message, StringComparison.Ordinal);
            folder.Put(file, "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n");
            Assert.Contains("Git LFS", Assert.Throws<DataException>(ReadAll).Message, StringComparison.Ordinal);
            folder.Put(file, whole);
        }

        object ReadAll() => Datasets.Open(folder.Path) is var data ? (data.Train, data.Test) : default;
    }

    [Theory]
    [InlineData("idx", "t10k-images-idx3-ubyte.gz")]
    [InlineData("npy", "X.npy")]
    [InlineData("npz", "set.npz")]
    [InlineData("cifar", "test_batch.bin")]
    [InlineData("shd", "shd_test.h5")]
    [InlineData("aedat3", "user01.aedat")]
    [InlineData("images", "a/0.png")]
    [InlineData("images", "b/0.jpg")]
    public void An_empty_or_cut_file_is_refused(string format, string name)
    {
        folder.CopyFixture(format);
        byte[] whole = File.ReadAllBytes(folder[name]);
        foreach (int length in (int[])[0, 3, whole.Length / 2, whole.Length - 21])
        {
            folder.Put(name, whole.AsSpan(0, length));
            DataException fault = Assert.Throws<DataException>(() => Datasets.Open(folder.Path).Test);
            Assert.StartsWith(folder[name], fault.Path, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Images_come_as_planes_and_take_the_shape_of_the_network()
    {
        Dataset samples = Datasets.Open(Fixture("images")).Test;
        Assert.Equal([1, 0, 0, 0.2f, 0, 1, 0, 0.2f, 0, 0, 1, 0.2f], samples.Values(0));
        Assert.All(samples.Values(1).Index(), pixel => Assert.Equal(0.8 / (1 << (pixel.Index / 4)), pixel.Item, 2 / 255.0));
        Assert.Equal([76 / 255f, 76 / 255f, 76 / 255f], Datasets.Open(Fixture("images"), new() { Shape = [3, 1, 1] }).Test.Values(0));
        Assert.Equal([1, 2, 2], Datasets.Open(Fixture("images"), new() { Shape = [4] }).Test.Shape);
    }

    [Fact]
    public void A_small_image_that_claims_millions_of_pixels_is_refused_undecoded()
    {
        byte[] png = File.ReadAllBytes(Fixture("images/a/0.png"));
        png[18] = png[22] = 0x10;
        folder.Put("a/0.png", png);
        AssertRefused(DataFault.Damaged, "4098x4098 pixels", folder.Path);
    }

    [Fact]
    public void Splits_are_folders_of_folders_and_a_class_may_be_called_train()
    {
        folder.CopyFixture("images", name => "flat/" + (name[0] == 'a' ? "train" : "bus") + name[1..]);
        Assert.Equal(["bus", "train"], Datasets.Open(folder["flat"]).Test.Classes);
        folder.CopyFixture("images", name => "split/Training/" + (name[0] == 'a' ? "10" : "2") + name[1..]);
        folder.Put("split/val/2/0.png", File.ReadAllBytes(Fixture("images/a/0.png")));
        DataSplits data = Datasets.Open(folder["split"]);
        Assert.Equal([10, 2], data.Train!.AllLabels());
        Assert.Equal([2], data.Test.AllLabels());
    }

    [Fact]
    public void CIFAR_100_gives_its_fine_label()
    {
        byte[] record = File.ReadAllBytes(Fixture("cifar/test_batch.bin"));
        Assert.Equal([7], Datasets.Open(Fixture("cifar")).Test.AllLabels());
        Dataset samples = Datasets.Open(folder.Put("test.bin", [19, 99, .. record[1..]])).Test;
        Assert.Equal((99, 100), (samples.Label(0), samples.Classes.Count));
        Assert.Equal([0.2f, 0.4f, 1], samples.Values(0).Chunk(1024).Select(plane => plane.Distinct().Single()));
    }

    [Fact]
    public void Missing_and_unknown_data_and_a_test_split_for_training_are_refused()
    {
        AssertRefused(DataFault.NotFound, "fashion-mnist", folder["nothing"]);
        AssertRefused(DataFault.UnknownFormat, "holds no data set", folder.Path);
        AssertRefused(DataFault.UnknownFormat, "no known format", folder.Put("a.dat", [1, 0, 0, 0, 7, 0, 0, 0]));
        AssertRefused(DataFault.Incomplete, "only a test split", Fixture("idx"), new() { ForTraining = true });
    }

    [Fact]
    public void Data_without_splits_holds_out_the_end_of_each_class()
    {
        string path = folder.Put("sorted.csv", string.Concat(Enumerable.Range(0, 20).Select(i => $"{i},{(i < 10 ? "a" : "b")}\n")));
        DataSplits data = Datasets.Open(path, new() { ForTraining = true });
        Assert.Equal([8, 9, 18, 19], data.Test.AllValues());
        (Dataset train, Dataset validation) = data.SplitValidation(0.25);
        Assert.Equal([6, 7, 16, 17], validation.AllValues());
        Assert.Equal([0, 1, 2, 3, 4, 5, 10, 11, 12, 13, 14, 15], train.AllValues());
        Assert.Equal(20, Datasets.Open(path).Test.Count);
    }
}

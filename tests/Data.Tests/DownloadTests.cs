using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;

namespace SnnCompiler.Data.Tests;

public sealed class DownloadTests : IDisposable
{
    private static readonly byte[] Content = [.. Enumerable.Range(0, 1000).Select(i => (byte)(i * 7))];

    private readonly TemporaryFolder folder = new();
    private readonly LoopbackServer server = new(Content);

    public void Dispose()
    {
        server.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void A_dropped_connection_goes_on_where_it_stopped_and_the_cache_then_serves()
    {
        server.BytesPerConnection = 400;
        AssertFetched();
        AssertFetched();
        Assert.Equal([0, 400, 800], server.Requests.Select(request => request.Start));
    }

    [Fact]
    public void A_later_run_resumes_and_until_then_the_set_does_not_exist()
    {
        server.Reach = 300;
        Assert.Equal(DataFault.Download, Assert.Throws<DataException>(() => Locate(Set())).Fault);
        Assert.False(Directory.Exists(folder["set"]));
        server.Reach = int.MaxValue;
        AssertFetched();
        Assert.Equal(300, server.Requests[^1].Start);
    }

    [Theory]
    [InlineData(300, true)]
    [InlineData(300, false)]
    [InlineData(2000, false)]
    public void Wrong_bytes_from_an_earlier_try_are_replaced(int length, bool ignoresRanges)
    {
        server.IgnoresRanges = ignoresRanges;
        folder.Put("set.download/a.bin.part", new byte[length]);
        AssertFetched();
    }

    [Fact]
    public void A_file_with_the_wrong_checksum_is_not_kept()
    {
        NamedSet set = Set();
        server.Content = [.. "<html>"u8];
        Assert.Contains("checksum", Assert.Throws<DataException>(() => Locate(set)).Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(folder["set.download"]));
    }

    [Fact]
    public void The_next_address_is_tried_and_a_mirror_replaces_them_all()
    {
        Locate(Set("a.bin", "missing", "second"));
        new DataCache(folder["other"], server.Address + "/mirror/").Locate(Set("a.bin", "missing"), new());
        Assert.Equal(["/missing", "/second", "/mirror/set/a.bin"], server.Requests.Select(request => request.Path));
    }

    [Fact]
    public void Offline_nothing_is_asked_for()
    {
        Assert.Throws<DataException>(() => new DataCache(folder.Path, IsOffline: true).Locate(Set(), new()));
        Assert.Empty(server.Requests);
    }

    [Fact]
    public async Task Two_runs_download_once()
    {
        await Task.WhenAll(Task.Run(AssertFetched), Task.Run(AssertFetched));
        Assert.Single(server.Requests);
    }

    [Theory]
    [InlineData("a.zip")]
    [InlineData("a.tar.gz")]
    public void An_archive_is_unpacked_into_data_that_opens(string name)
    {
        using var archive = new MemoryStream();
        if (name == "a.zip")
            ZipFile.CreateFromDirectory(Fixture("cifar"), archive, CompressionLevel.Fastest, includeBaseDirectory: true);
        else
        {
            using var packed = new GZipStream(archive, CompressionLevel.Fastest);
            TarFile.CreateFromDirectory(Fixture("cifar"), packed, includeBaseDirectory: true);
        }

        server.Content = archive.ToArray();
        Assert.Equal([7], Datasets.Open(Locate(Set(name))).Test.AllLabels());
    }

    [FactNeeding(Needs.Corpus)]
    public void The_real_MNIST_test_files_pass_their_listed_checksums() => Assert.All(NamedSets.Find("MNIST")!.Files[2..], file =>
    {
        server.Content = File.ReadAllBytes(Needs.CorpusFile("mnist/" + file.Name));
        new Download(file with { Addresses = [server.Address] }, folder.Path, new()).Complete();
        Assert.True(File.Exists(folder[file.Name]));
    });

    private NamedSet Set(string name = "a.bin", params string[] paths)
    {
        string checksum = "SHA256:" + Convert.ToHexStringLower(SHA256.HashData(server.Content));
        return new("set", new RemoteFile(name, checksum, [.. paths.DefaultIfEmpty(name).Select(path => $"{server.Address}/{path}")]));
    }

    private string Locate(NamedSet set) => new DataCache(folder.Path).Locate(set, new());

    private void AssertFetched() => Assert.Equal(Content, File.ReadAllBytes(Path.Combine(Locate(Set()), "a.bin")));
}

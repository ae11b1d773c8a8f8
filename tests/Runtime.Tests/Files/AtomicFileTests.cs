using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Files;

public sealed class AtomicFileTests
{
    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TemporaryFolder();
        AtomicFile.WriteAllText(folder["a"], "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(folder["a"], Fail, backup: folder["b"]));
        Assert.Equal("old", File.ReadAllText(folder["a"]));
        Assert.Equal([folder["a"]], Directory.GetFiles(folder.Path));

        static void Fail(Stream stream)
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }
    }

    [Fact]
    public void The_old_content_moves_to_the_backup()
    {
        using var folder = new TemporaryFolder();
        AtomicFile.WriteAllText(folder["deep/a"], "old");
        AtomicFile.Write(folder["deep/a"], stream => stream.Write("new"u8), backup: folder["b"]);
        Assert.Equal(("new", "old"), (File.ReadAllText(folder["deep/a"]), File.ReadAllText(folder["b"])));
    }

    [Fact]
    public void A_sweep_takes_only_what_a_killed_writer_left()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["model.safetensors.0123abcd.partial"], "");
        File.WriteAllText(folder["notes.partial"], "");
        AtomicFile.Sweep(folder.Path);
        Assert.Equal([folder["notes.partial"]], Directory.GetFiles(folder.Path));
    }
}

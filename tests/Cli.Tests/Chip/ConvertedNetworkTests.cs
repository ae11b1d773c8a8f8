namespace SnnCompiler.Tests.Cli;

/// <summary>A float network has several ways to the chip, which must all treat it alike.</summary>
public sealed class ConvertedNetworkTests : IDisposable
{
    private static readonly string Digits = Repository.PathOf("examples/digits/model.onnx");

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Learning_on_the_chip_does_not_undo_a_conversion()
    {
        Run("compile", Digits, "mapped", "--backend", "anp-i");
        foreach (string model in new[] { Digits, folder["mapped/mapping.json"] })
            Assert.InRange(Run("train", model, "learned", "--backend", "anp-i", "--epochs", "2")["test_accuracy"], 0.9, 1);
    }

    [Theory]
    [InlineData("compile", "accuracy", "--backend", "anp-i")]
    [InlineData("train", "test_accuracy", "--for-chip", "--epochs", "1", "--lr", "0")]
    [InlineData("distill", "source_accuracy", "--hidden", "8", "--epochs", "1")]
    public void Given_weights_replace_those_of_a_float_network(string command, string key, params string[] flags)
    {
        // This rate spoils the network, which tells its weights from the file's.
        Assert.InRange(Run("train", Digits, "spoiled", "--epochs", "1", "--lr", "0.05", "--time-steps", "8")["test_accuracy"], 0, 0.7);
        string[] weights = ["--weights", folder["spoiled/model.safetensors"], "--time-steps", "8"];
        Assert.InRange(Run(command, Digits, "given", [.. weights, .. flags])[key], 0, 0.7);
    }

    [Fact]
    public void The_student_of_a_converted_network_has_the_recipe_of_a_new_one()
    {
        Run("compile", Digits, "converted", "--limit", "100");
        foreach (string teacher in new[] { Digits, folder["converted/model.safetensors"] })
        {
            Run("distill", teacher, "student", "--hidden", "8", "--epochs", "1");
            Assert.Equal("0.001", Workspace.SettingsOf(folder["student"])["--lr"]);
        }
    }

    private Reply Run(string command, string model, string output, params string[] flags) => Tool.Run(
    [
        command, model, "--data", Repository.PathOf("examples/digits/data"), "--threads", "1", "--json", "-o", folder[output], .. flags,
    ]).Succeeded();
}

namespace SnnCompiler.Tests.Cli;

public sealed class DataFlagTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_ambiguous_table_is_refused_at_its_line_until_the_flag_settles_it()
    {
        File.WriteAllText(folder["a.csv"], "day;a;b;label\nMon;1.250;1;0\nTue;7;2;1\n");
        string[] line = ["eval", "2-2", "--data", folder["a.csv"], "--interpret", "--json", "--ignore-column", "day"];
        Tool.Run(line).Refused("SNN4005", "a.csv(2)");
        string[] settled = [.. line, "--decimal", "comma", "--separator", "semicolon", "--header", "yes", "--label-column", "last"];
        Assert.Equal(2, Tool.Run(settled)["samples"]);
    }

    [Theory]
    [InlineData("--event-window", "300")]
    [InlineData("--event-window", "-1s")]
    [InlineData("--sensor", "128")]
    [InlineData("--separator", "7")]
    public void A_malformed_value_is_a_wrong_command_line(string flag, string value) =>
        Tool.Run("eval", "2-2", "--data", folder.Path, flag, value).Refused("SNN5", flag, exitCode: 2);

    [Fact]
    public void A_model_keeps_the_encoder_that_it_was_trained_with()
    {
        string data = Repository.PathOf("tests/Data.Tests/Fixtures/emg");
        string[] common = ["--data", data, "--interpret", "--json"];
        Tool.Run(["train", "6-2", "--encoder", "bands:count=3", "--time-steps", "3", "--epochs", "1", "-o", folder["run"], .. common])
            .Succeeded();
        Assert.Equal(2, Tool.Run(["eval", folder["run/model.safetensors"], .. common])["samples"]);
    }

    [Fact]
    public void A_header_that_claims_a_petabyte_is_refused_under_a_small_heap()
    {
        File.WriteAllBytes(folder["t10k-images-idx3-ubyte"], [0, 0, 8, 3, 0, 0, 0, 1, 2, 0, 0, 0, 2, 0, 0, 0]);
        File.WriteAllBytes(folder["t10k-labels-idx1-ubyte"], [0, 0, 8, 1, 0, 0, 0, 1, 0]);
        Tool.Start(["eval", "2-2", "--data", folder.Path], "export DOTNET_GCHeapHardLimit=40000000").Finish()
            .Refused("SNN4003", "promises");
    }
}

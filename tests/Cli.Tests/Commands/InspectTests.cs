namespace SnnCompiler.Tests.Cli;

public sealed class InspectTests
{
    [Fact]
    public void Every_listed_pass_prints_text_that_reads_back_the_same()
    {
        using var folder = new TemporaryFolder();
        string[] passes = Tool.Run("inspect", "12-6-3", "--list-passes").Succeeded().Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        HashSet<string> known = ["differentiate", "demand-events", "fuse", "fold-norm", "aft-to-auxiliary", "quantize"];
        Assert.Superset(known, passes.ToHashSet());
        foreach (string pass in passes)
        {
            string text = Tool.Run("inspect", "12-6-3", "--print-after", pass).Succeeded().Out;
            File.WriteAllText(folder["dump.snn"], text);
            Assert.Equal(text, Tool.Run("inspect", folder["dump.snn"]).Succeeded().Out);
        }
    }

    [Fact]
    public void An_unknown_pass_gets_the_list() =>
        Tool.Run("inspect", "12-6-3", "--print-after", "inline").Refused("SNN0105", "demand-events");

    [Fact]
    public void Flags_reach_the_graph()
    {
        string plain = Tool.Run("inspect", "12-6-3").Out;
        string changed = Tool.Run("inspect", "12-6-3", "--no-aft", "--time-steps", "7", "--encoding", "rate").Out;
        Assert.Contains("aft_lif", plain);
        Assert.DoesNotContain("aft_lif", changed);
        Assert.Contains("steps 7", changed);
        Assert.Contains("input.spikes", changed);
    }

    [Theory]
    [InlineData("--surrogate", "gaussian")]
    [InlineData("--surrogate-width", "2")]
    [InlineData("--detach-reset")]
    [InlineData("--loss", "mean-cross-entropy")]
    [InlineData("--tet-lambda", "0.5")]
    [InlineData("--rate-penalty", "0.1")]
    [InlineData("--target-rate", "0.1")]
    [InlineData("--rule", "stbp")]
    public void Each_learning_flag_changes_the_backward_graph(params string[] flags)
    {
        string[] command = ["inspect", "12-6-3", "--print-after", "demand-events"];
        Assert.NotEqual(Tool.Run(command).Succeeded().Out, Tool.Run([.. command, .. flags]).Succeeded().Out);
    }
}

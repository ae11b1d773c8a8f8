using System.Globalization;
using SnnCompiler.Cli;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Cli;

public sealed class TrainTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData("mpd-ed", "direct")]
    [InlineData("std-ed", "rate")]
    public void A_trained_model_scores_the_same_when_it_is_loaded_again(string rule, string encoding)
    {
        Reply trained = Tool.Run(space.Training("--epochs", "8", "--lr", "0.02", "--rule", rule, "--encoding", encoding));
        Assert.InRange(trained["test_accuracy"], 0.9, 1);
        Assert.True(trained["samples_per_second"] > 0);
        Assert.Equal((5, "generated"), (trained["time_steps"], trained.Json.GetProperty("engine").GetString()));
        Assert.Equal(
            [RunFolder.Previous, RunFolder.Latest, RunFolder.Metrics, RunFolder.Model, RunFolder.Report, RunFolder.Summary],
            Directory.GetFiles(space.Run).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        using (var file = SafetensorsReader.Open(space.Model))
        {
            Assert.Equal(("1", rule, encoding), (file.Metadata["format_version"], file.Metadata["rule"], file.Metadata["encoding"]));
            Assert.Equal(encoding == "direct", file.Tensors.ContainsKey("input.scale"));
            Assert.Equal([16, 36], file.Tensors["fc1.weight"].Shape);
        }

        File.WriteAllText(space["net.snn"], Tool.Run("inspect", space.Model).Out);
        string[][] ways =
        [
            [space.Model], [space.Run, "--interpret"],
            [Workspace.Network, "--weights", space.Model], [space["net.snn"], "--weights", space.Model],
        ];
        Reply[] scores = [.. ways.Select(model => Tool.Run(["eval", .. model, "--data", space.Data, "--json"]))];
        Assert.All(scores, score => Assert.Equal(
            (trained["test_accuracy"], 30, scores[0]["spikes_per_sample"], ""),
            (score["accuracy"], score["samples"], score["spikes_per_sample"], score.Error)));
    }

    [Fact]
    public void Metrics_have_a_row_for_each_epoch_and_a_rate_for_each_layer()
    {
        Reply reply = Tool.Run(space.Training("--epochs", "3", "--validation", "0.2"));
        string[][] rows = [.. File.ReadLines(Path.Combine(space.Run, RunFolder.Metrics)).Select(line => line.Split(','))];
        Assert.Equal(
            "epoch,loss,train_accuracy,validation_accuracy,learning_rate,seconds,samples_per_second,spike_rate.neuron1".Split(','),
            rows[0]);
        Assert.Equal(["1", "2", "3"], rows[1..].Select(row => row[0]));
        Assert.Equal(reply["validation_accuracy"], rows[1..].Max(row => double.Parse(row[3], CultureInfo.InvariantCulture)), 1e-6);
    }

    [Fact]
    public void Settings_can_be_chosen_without_scoring_the_test_split()
    {
        Reply reply = Tool.Run(
            space.Training("--epochs", "50", "--lr", "0.02", "--patience", "2", "--no-test", "--flip", "--shift", "1", "--erase", "0.2"));
        Assert.False(reply.Json.TryGetProperty("test_accuracy", out _));
        Assert.True(reply.Json.GetProperty("stopped_early").GetBoolean());
        Assert.Equal(reply["best_epoch"] + 2, reply["epochs"]);
    }

    [Fact]
    public void Fine_tuning_starts_from_the_models_weights_and_scaling()
    {
        Tool.Run(space.Training("--epochs", "1")).Succeeded();
        Tool.Run("train", space.Model, "--data", space.Data, "--limit", "10", "--epochs", "1", "--lr", "0", "-o", space["tuned"])
            .Succeeded();
        Assert.Equal(Workspace.Tensors(space.Model), Workspace.Tensors(space["tuned/model.safetensors"]));
    }

    [Fact]
    public void Fine_tuning_improves_a_converted_network()
    {
        string digits = Repository.PathOf("examples/digits");
        string[] model = [Path.Combine(digits, "model.onnx"), "--data", Path.Combine(digits, "data"), "--time-steps", "1", "--json"];
        double before = Tool.Run(["eval", .. model])["accuracy"];
        Assert.InRange(Tool.Run(["train", .. model, "--threads", "1", "-o", space.Run])["test_accuracy"], Math.Max(before, 0.83), 1);
    }

    [Fact]
    public void A_named_input_scaling_replaces_standardisation()
    {
        Tool.Run(space.Training("--epochs", "1", "--input-scaling", "signed")).Succeeded();
        Dictionary<string, float[]> tensors = Workspace.Tensors(space.Model);
        Assert.Equal((2, -1), (tensors["input.scale"].Single(), tensors["input.shift"].Single()));
        Assert.Contains("warning SNN5202", Tool.Run("inspect", space.Model, "--input-scaling", "raw").Succeeded().Error);
    }

    [Fact]
    public void A_dead_layer_gets_one_warning()
    {
        Reply reply = Tool.Run(
            "train", "1x6x6-2C3-3", "--data", space.Data, "--limit", "6", "--epochs", "2", "--norm-shift", "-50", "--time-steps", "2",
            "--interpret", "-o", space.Run);
        Assert.Contains("neuron1", Assert.Single(reply.Succeeded().Error.Split('\n'), line => line.Contains("warning SNN5105")));
    }

    [Fact]
    public void A_run_that_diverges_warns_and_writes_no_model()
    {
        Reply reply = Tool.Run(space.Training("--lr", "1e38"));
        Assert.Equal((1, ""), (reply.ExitCode, reply.Out));
        Assert.Contains("warning SNN5106", reply.Error);
        Assert.False(File.Exists(space.Model));
    }

    [Fact]
    public void The_profile_times_each_kernel()
    {
        Reply reply = Tool.Run(space.Training("--epochs", "1", "--profile"));
        Assert.Contains(
            reply.Json.GetProperty("profile").GetProperty("kernels").EnumerateArray(),
            kernel => kernel.GetProperty("share_of_peak").GetDouble() > 0);
        Assert.Contains("spike rate", reply.Error);
    }

    [Fact]
    public void A_layers_name_stays_text_in_the_metrics() =>
        Assert.EndsWith(",\"spike_rate.=1+1,\"\"x\"\"\"\n", MetricsCsv.Of([], ["=1+1,\"x\""]));
}

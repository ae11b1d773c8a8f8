using System.Text.Json;

namespace SnnCompiler.Tests.Cli;

public sealed class ChipCommandTests : IDisposable
{
    private readonly Workspace work = new();

    private string Mapping => work["chip/mapping.json"];

    public void Dispose() => work.Dispose();

    [FactNeeding(Needs.Corpus, Needs.FashionMnist)]
    public void A_third_partys_perceptron_keeps_its_accuracy_on_the_chip()
    {
        Reply compiled = Compile(Needs.CorpusFile("onnx/fashion_mlp128_torch_dynamo.onnx"), "--data", "fashion-mnist");
        Assert.Equal(10_000, compiled["samples"]);
        Assert.True(compiled["accuracy"] >= 0.864, compiled.Out);
        Assert.Equal(compiled["accuracy"], Tool.Run("eval", Mapping, "--data", "fashion-mnist", "--json")["accuracy"]);
    }

    [Fact]
    public void The_written_files_alone_give_the_score_and_the_energy_of_the_compilation()
    {
        string data = Repository.PathOf("examples/digits/data");
        Reply compiled = Compile(Directory.GetFiles(Repository.PathOf("examples/digits"), "*.onnx")[0], "--data", data, "--limit", "300");
        Reply scored = Tool.Run("eval", Mapping, "--data", data, "--limit", "300", "--json");
        Assert.InRange(compiled["accuracy"], compiled["source_accuracy"] - 0.03, 1);
        Assert.Equal((compiled["accuracy"], compiled["sops_per_sample"]), (scored["accuracy"], scored["sops_per_sample"]));
        Assert.Equal(scored["sops_per_sample"] * 1.49e-3, scored["energy_nj_per_sample"], 1e-9);
        Assert.Equal("chip", scored.Json.GetProperty("engine").GetString());
    }

    [Fact]
    public void Without_data_energy_is_estimated_with_a_note_and_at_the_figure_of_the_given_chip()
    {
        File.WriteAllText(
            work["chip.json"], """{ "operating_points": [{ "volts": 1, "megahertz": 1, "milliwatts": 1, "picojoules_per_sop": 1000 }] }""");
        Reply compiled = Compile(Workspace.Network, "--chip", work["chip.json"]);
        Assert.Contains("SNN3201", compiled.Error);
        Assert.Equal(compiled["sops_per_sample"], compiled["energy_nj_per_sample"], 1e-6);
        Assert.False(compiled.Json.TryGetProperty("accuracy", out _));
    }

    [Fact]
    public void A_network_that_is_too_deep_names_the_command_that_distils_it_and_writes_nothing()
    {
        Compile("36-8-8-3", "--data", work.Data).Refused("SNN3001", $"snnc distill 36-8-8-3 --data \"{work.Data}\"");
        Assert.False(Directory.Exists(work["chip"]));
    }

    [Fact]
    public void Distillation_pools_an_input_that_is_too_wide_and_keeps_the_teachers_accuracy()
    {
        File.WriteAllText(work["chip.json"], """{ "inputs": 12, "neurons": [16, 4] }""");
        string[] recipe = ["--data", work.Data, "--epochs", "8", "--batch", "10", "--lr", "0.02", "--interpret"];
        Tool.Run(["train", "1x6x6-8-8-3", .. recipe, "-o", work.Run]).Succeeded();
        Reply distilled = Tool.Run(["distill", work.Model, .. recipe, "--chip", work["chip.json"], "-o", work["chip"], "--json"]);
        Assert.Equal((1, 1), (distilled["source_accuracy"], distilled["accuracy"]));
        Assert.Equal(2, JsonDocument.Parse(File.ReadAllText(Mapping)).RootElement.GetProperty("input").GetProperty("pool").GetInt32());
        Assert.Equal(1, Tool.Run("eval", Mapping, "--data", work.Data, "--json")["accuracy"]);
    }

    [Fact]
    public void A_network_trained_for_the_chip_maps_exactly_and_scores_the_same()
    {
        Reply trained = Tool.Run(work.Training("--for-chip", "--epochs", "1", "--interpret"));
        Reply compiled = Compile(work.Model, "--data", work.Data, "--interpret");
        Assert.True(compiled.Json.GetProperty("rewrite_exact").GetBoolean());
        Assert.Equal(trained["test_accuracy"], compiled["accuracy"]);
    }

    [Theory]
    [InlineData("mpd-ed")]
    [InlineData("std-ed")]
    [InlineData("stbp")]
    public void The_chip_learns_from_scratch_and_writes_a_mapping_and_a_model_that_score_the_same(string rule)
    {
        Reply learned = Learn(Workspace.Network, "chip", "--rule", rule, "--epochs", "10");
        Assert.InRange(learned["test_accuracy"], 0.9, 1);
        Assert.True(learned["energy_nj_per_sample"] > learned["inference_energy_nj_per_sample"]);

        Reply mapping = Tool.Run("eval", Mapping, "--data", work.Data, "--json");
        Reply model = Tool.Run("eval", work["chip/model.safetensors"], "--data", work.Data, "--interpret", "--json");
        Assert.Equal(learned["test_accuracy"], mapping["accuracy"]);
        Assert.Equal((mapping["accuracy"], mapping["spikes_per_sample"]), (model["accuracy"], model["spikes_per_sample"]));
    }

    [Fact]
    public void The_chip_goes_on_learning_from_a_mapping()
    {
        Reply first = Learn(Workspace.Network, "chip", "--epochs", "1");
        Assert.True(Learn(Mapping, "again", "--epochs", "3")["loss"] < first["loss"]);
    }

    [Fact]
    public void A_resumed_run_on_the_chip_ends_with_the_same_weights_and_energy()
    {
        Reply whole = Learn(Workspace.Network, "chip", "--epochs", "3");
        string weights = File.ReadAllText(Mapping);
        File.Move(work["chip/checkpoint.previous.safetensors"], work["chip/checkpoint.safetensors"], overwrite: true);
        File.Delete(Mapping);
        Reply resumed = Learn(Workspace.Network, "chip", "--epochs", "3", "--resume");
        Assert.Equal(120, resumed["resumed_at_step"]);
        Assert.Equal((weights, whole["energy_nj_per_sample"]), (File.ReadAllText(Mapping), resumed["energy_nj_per_sample"]));
    }

    [Fact]
    public void With_validation_data_the_chip_keeps_the_weights_of_its_best_epoch()
    {
        Reply learned = Learn(Workspace.Network, "chip", "--epochs", "6", "--validation", "0.2", "--constant-lr");
        Assert.InRange(learned["best_epoch"], 1, 5);
        Learn(Workspace.Network, "short", "--epochs", $"{learned["best_epoch"]}", "--validation", "0.2", "--constant-lr", "--keep-last")
            .Succeeded();
        Assert.Equal(File.ReadAllText(work["short/mapping.json"]), File.ReadAllText(Mapping));
    }

    [Fact]
    public void A_rate_penalty_makes_spikes_rarer()
    {
        double Rate(string penalty) => Learn(Workspace.Network, penalty, "--epochs", "3", "--rate-penalty", penalty)
            .Json.GetProperty("spike_rates").GetProperty("neuron1").GetDouble();
        Assert.True(Rate("10") < Rate("0") / 2);
    }

    [Fact]
    public void Run_traces_a_mapping_as_the_interpreter_does_and_inspect_prints_its_graph()
    {
        Compile(Workspace.Network).Succeeded();
        string input = work.Array("x.npy", [.. Enumerable.Range(0, 72).Select(i => i % 7 / 6f)], 2, 36);
        Tool.Run("run", Mapping, "--input", input, "--trace", "-o", work["chip.safetensors"]).Succeeded();
        Tool.Run("run", Mapping, "--input", input, "--trace", "--interpret", "-o", work["plain.safetensors"]).Succeeded();
        Dictionary<string, float[]> chip = Workspace.Tensors(work["chip.safetensors"]);
        Dictionary<string, float[]> plain = Workspace.Tensors(work["plain.safetensors"]);
        Assert.Contains("potential.neuron1", chip.Keys);
        Assert.All(chip, tensor => Assert.Equal(plain[tensor.Key], tensor.Value));
        Assert.Contains("pacemaker", Tool.Run("inspect", Mapping).Succeeded().Out);
    }

    [FactNeeding(Needs.Corpus)]
    public void The_chip_learns_gestures_and_its_mapping_remembers_their_encoder()
    {
        string data = Needs.CorpusFile("emg");
        Reply learned = Tool.Run(
            "train", "emg", "--data", data, "--backend", "anp-i", "--epochs", "4", "--encoder", "bands:relative=12,smooth=8,width=3",
            "-o", work["chip"], "--json");
        Assert.InRange(learned["test_accuracy"], 0.6, 1);
        Assert.Equal(learned["test_accuracy"], Tool.Run("eval", Mapping, "--data", data, "--json")["accuracy"]);
    }

    [Theory]
    [InlineData("--no-aft")]
    [InlineData("--norm", "none")]
    [InlineData("--dropout", "0.5")]
    public void A_mapping_warns_of_a_flag_that_builds_layers(params string[] flag)
    {
        Compile(Workspace.Network).Succeeded();
        Assert.Contains($"warning SNN5202: {flag[0]}", Tool.Run(["inspect", Mapping, .. flag]).Succeeded().Error);
    }

    [Fact]
    public void A_mapping_remembers_the_rule_that_it_last_learned_with()
    {
        Learn(Workspace.Network, "chip", "--epochs", "1").Succeeded();
        Learn(Mapping, "second", "--epochs", "1", "--rule", "stbp").Succeeded();
        Assert.Equal("stbp", Learn(work["second/mapping.json"], "third", "--epochs", "1").Json.GetProperty("rule").GetString());
    }

    [Fact]
    public void Distillation_validates_on_the_datas_own_validation_split()
    {
        File.Copy(Path.Combine(work.Data, "x_test.npy"), Path.Combine(work.Data, "x_val.npy"));
        File.Copy(Path.Combine(work.Data, "y_test.npy"), Path.Combine(work.Data, "y_val.npy"));
        Tool.Run(
            "distill", Workspace.Network, "--data", work.Data, "--hidden", "4", "--epochs", "1", "--validation", "0.2", "--interpret",
            "-o", work.Run).Succeeded();
        Assert.StartsWith("30 samples", Workspace.SettingsOf(work.Run)["the validation data"]);
    }

    private Reply Compile(string model, params string[] more) =>
        Tool.Run(["compile", model, "--backend", "anp-i", "-o", work["chip"], "--json", .. more]);

    private Reply Learn(string model, string folder, params string[] more) =>
        Tool.Run(["train", model, "--backend", "anp-i", "--data", work.Data, "--threads", "1", "-o", work[folder], "--json", .. more]);
}

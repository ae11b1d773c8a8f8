using System.Text;
using SnnCompiler.Cli;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Cli;

public sealed class BadInputTests : IDisposable
{
    private static readonly string[] Extensions = ["onnx", "nir", "snn", "safetensors", "json"];

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData(null, "SNN5001", "no such file")]
    [InlineData("", "SNN5005", "empty")]
    [InlineData("<!DOCTYPE html>\n<html><body>Sign in</body></html>", "SNN5005", "web page")]
    [InlineData("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "SNN5005", "git lfs pull")]
    [InlineData("Dear colleague, here is the model.", "SNN", "")]
    public void What_is_not_a_model_gets_one_diagnostic_under_any_extension(string? content, string id, string mentions)
    {
        foreach (string path in Extensions.Select(extension => space[$"model.{extension}"]))
        {
            if (content is not null)
                File.WriteAllText(path, content);
            Reply reply = Tool.Run("eval", path, "--data", space.Data);
            reply.Refused(id, mentions);
            Assert.StartsWith(path, reply.Error);
        }
    }

    [Theory]
    [InlineData("model-v1.safetensors", "SNN5002")]
    [InlineData("network-v1.snn", "SNN000")]
    public void A_cut_file_gets_one_diagnostic_and_nothing_is_written(string fixture, string id)
    {
        File.WriteAllBytes(space[fixture], File.ReadAllBytes(Workspace.Fixture(fixture))[..^40]);
        Tool.Run("compile", space[fixture], "-o", space.Run).Refused(id);
        Assert.False(Path.Exists(space.Run));
    }

    [Theory]
    [InlineData("36-x-3", "SNN1001", "'x'")]
    [InlineData("36-1.5-3", "SNN1001", "'1.5'")]
    [InlineData("fmnst", "SNN1002", "fmnist")]
    [InlineData("100-16-3", "SNN5101", "[1, 6, 6]")]
    [InlineData("1x4x9-2C3-3", "SNN5101", "[1, 4, 9]")]
    [InlineData("36-16-2", "SNN5102", "label 2")]
    [InlineData("36-100000-100000-3", "SNN0006", "268435456")]
    public void A_network_that_is_wrong_or_does_not_fit_the_data_is_refused(string network, string id, string mentions)
    {
        Tool.Run("train", network, "--data", space.Data, "-o", space.Run).Refused(id, mentions);
        Assert.False(Path.Exists(space.Run));
    }

    [Fact]
    public void Weights_must_be_those_of_the_network()
    {
        Reply Eval(string network, params TensorSource[] tensors)
        {
            Safetensors.Write(space["w.safetensors"], tensors);
            return Tool.Run("eval", network, "--weights", space["w.safetensors"], "--data", space.Data, "--interpret");
        }

        TensorSource weight = new("fc1.weight", [3, 36], new float[108]), bias = new("fc1.bias", [3], new float[3]);
        Eval("36-3", weight, bias).Succeeded();
        Eval("36-4", weight, bias).Refused("SNN5004", "[3, 36]");
        Eval("36-3", weight).Refused("SNN5004", "fc1.bias");
        Eval("36-3", weight, bias, bias with { Name = "fc2.bias" }).Refused("SNN5004", "fc2.bias");
        Eval("36-3", weight, new("fc1.bias", [3], [0, float.NaN, 0])).Refused("SNN5010", "fc1.bias");
        Eval(space["w.safetensors"], weight, bias).Refused("SNN5007", "--weights");
    }

    [Fact]
    public void Arrays_must_fit_the_network()
    {
        Reply Run(string input, params string[] more) => Tool.Run(["run", Workspace.Network, "--input", input, "-o", space.Model, .. more]);

        string good = space.Array("x.npy", new float[72], 2, 36);
        Run(space.Array("wide.npy", new float[74], 2, 37)).Refused("SNN5101", "[2, 37]");
        Run(space.Array("none.npy", [], 0, 36)).Refused("SNN5101", "no samples");
        Run(space.Array("steps.npy", new float[144], 2, 2, 36), "--time-steps", "3").Refused("SNN5101", "2 steps");
        Run(good, "--labels", space.Array("few.npy", [0], 1)).Refused("SNN5102", "1 labels for 2 samples");
        Run(good, "--labels", space.Array("high.npy", [0, 3], 2)).Refused("SNN5102", "label 3");
        Run(space["absent.npy"]).Refused("SNN4");
        Assert.False(Path.Exists(space.Run));
    }

    [Fact]
    public void A_model_from_a_newer_release_says_so()
    {
        string text = Encoding.Latin1.GetString(File.ReadAllBytes(Workspace.Fixture("model-v1.safetensors")));
        File.WriteAllBytes(
            space["new.safetensors"], Encoding.Latin1.GetBytes(text.Replace("\"format_version\":\"1\"", "\"format_version\":\"9\"")));
        Tool.Run("inspect", space["new.safetensors"]).Refused("SNN5003", "version 9");
    }

    [Fact]
    public void An_output_folder_that_is_a_file_is_refused()
    {
        File.WriteAllText(space.Run, "mine");
        Tool.Run(space.Training("--interpret")).Refused("SNN5008", space.Run);
        Assert.Equal("mine", File.ReadAllText(space.Run));
    }

    [Theory]
    [InlineData("transmogrify", "transmogrify")]
    [InlineData("train", "'train'")]
    [InlineData("train 36-3", "--data DATA is needed")]
    [InlineData("inspect --frobnicate", "no option --frobnicate")]
    [InlineData("inspect 36-3 --time-steps 1000000000", "from 1 to 100000")]
    [InlineData("inspect 36-3 --rule hebb", "mpd-ed|std-ed|stbp")]
    [InlineData("train 36-3 --data x --lr NaN", "--lr takes a number")]
    [InlineData("train 36-3 --data x --batch 0", "--batch takes")]
    [InlineData("train 36-3 --data x --backend nir", "cpu or anp-i")]
    [InlineData("run m.safetensors --input x.npy -o m.safetensors", "overwrite")]
    public void A_wrong_command_line_exits_with_2(string line, string mentions) =>
        Tool.Run(line.Split(' ')).Refused("SNN5201", mentions, exitCode: 2);

    [Fact]
    public void Each_commands_help_has_examples() =>
        Assert.All(Snnc.Commands, command => Assert.Contains(
            $"Examples:\n  snnc {command.Name} ", Tool.Run(command.Name, "--help").Succeeded().Out));

    [FactNeeding("sh")]
    public void Absurd_sizes_are_refused_under_a_small_heap()
    {
        const string Limit = "export DOTNET_GCHeapHardLimit=0x40000000";
        Tool.Start(["train", "36-16000-16000-3", "--data", space.Data, "-o", space.Run], Limit).Finish()
            .Refused("SNN5103", "1,074 MB are available");
        File.WriteAllBytes(space["huge.safetensors"], [.. BitConverter.GetBytes(1L << 50), .. "{}"u8]);
        Tool.Start(["inspect", space["huge.safetensors"]], Limit).Finish().Refused("SNN5002", "claims 1125899906842624 bytes");
    }

    [Fact]
    public void A_mutated_model_runs_or_is_refused()
    {
        string input = space.Array("x.npy", new float[36], 1, 36);
        foreach (byte[] bytes in Mutations.Of(File.ReadAllBytes(Workspace.Fixture("model-v1.safetensors")), 200))
        {
            File.WriteAllBytes(space["m.safetensors"], bytes);
            Reply reply = Tool.Run("run", space["m.safetensors"], "--input", input, "--interpret", "-o", space["out.safetensors"]);
            Assert.True(reply.ExitCode is 0 or 1, reply.Error);
        }
    }
}

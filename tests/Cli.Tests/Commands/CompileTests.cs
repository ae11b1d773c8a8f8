namespace SnnCompiler.Tests.Cli;

public sealed class CompileTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData("cpu", "model.safetensors")]
    [InlineData("onnx", "model.onnx")]
    [InlineData("nir", "model.nir")]
    public void What_a_back_end_writes_is_a_model_with_the_same_score(string backend, string file)
    {
        string[] data = ["--data", space.Data, "--interpret", "--json"];
        Tool.Run(space.Training("--epochs", "1", "--no-aft", "--interpret")).Succeeded();
        Reply compiled = Tool.Run(["compile", space.Model, "--backend", backend, "-o", space["compiled"], .. data]);
        Reply before = Tool.Run(["eval", space.Model, .. data]), after = Tool.Run(["eval", space[$"compiled/{file}"], .. data]);
        Assert.Equal(before["accuracy"], compiled["accuracy"]);
        Assert.Equal(before["accuracy"], after["accuracy"]);
        Assert.Equal(before["spikes_per_sample"], after["spikes_per_sample"]);
    }

    [Theory]
    [InlineData("false", "TrainableNetwork")]
    [InlineData("true", "CompiledNetwork")]
    public void The_cpu_back_end_writes_a_class_and_its_weights(string inferenceOnly, string baseClass)
    {
        Reply reply = Tool.Run("compile", "1x6x6-2C3-3", "--inference-only", inferenceOnly, "-o", space.Run).Succeeded();
        Assert.Contains("warning SNN5009", reply.Error);
        Assert.Contains($"class Net : global::SnnCompiler.{baseClass}", File.ReadAllText(space["run/Net.cs"]));
        Assert.Equal(inferenceOnly == "false", Workspace.Tensors(space.Model).ContainsKey("bn1.running_var"));
    }
}

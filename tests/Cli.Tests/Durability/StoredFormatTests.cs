using SnnCompiler.Cli;
using SnnCompiler.Compiler;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Cli;

/// <summary>Files that release 0.1 wrote. They are never made again: every later release must still read them.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void A_model_and_IR_text_of_version_1_still_score()
    {
        string model = Workspace.Fixture("model-v1.safetensors");
        string[][] ways = [[model], [Workspace.Fixture("network-v1.snn"), "--weights", model]];
        Assert.All(ways, way => Assert.Equal(1, Tool.Run(["eval", .. way, "--data", space.Data, "--interpret", "--json"])["accuracy"]));
    }

    [Fact]
    public void A_checkpoint_of_version_1_still_restores()
    {
        Network network = ModelSource.Open(Workspace.Fixture("model-v1.safetensors"), new()).Load();
        using Engine engine = EngineFactory.Create(network.Graph, new() { Learning = network.Learning, Interpret = true });
        using var file = SafetensorsReader.Open(Workspace.Fixture("checkpoint-v1.safetensors"));
        TrainingState state = Checkpoint.Restore(file, engine);
        Assert.Equal((20, 4), (state.Step, state.History.Count));
        Assert.Equal("4", Checkpoint.Settings(file)[RecipeFlags.Epochs.Name]);
        Assert.NotNull(state.Average);
        state.Best!.CopyTo(engine.Parameters.All(Slot.Value));
        Assert.Equal(
            network.Model.Weights,
            engine.Info.Parameters.Index().ToDictionary(each => each.Item.Name, each => engine.Parameters.Read(Slot.Value, each.Index)));
    }
}

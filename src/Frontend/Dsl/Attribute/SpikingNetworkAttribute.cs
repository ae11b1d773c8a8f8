namespace SnnCompiler;

/// <summary>Turns a partial class into a spiking network, whose code is generated when the project is built.</summary>
/// <param name="model">
/// The notation, such as <c>1x28x28-32C5-P2-10</c>; a preset, such as <c>fmnist</c>; a file that the project lists as a
/// <c>SpikingModel</c>; or the name of the class's static method or property that gives a <see cref="NetworkDefinition"/>.
/// </param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SpikingNetworkAttribute(string model) : Attribute
{
    /// <summary>The notation, the preset, the file or the member that describes the network.</summary>
    public string Model => model;

    /// <summary>The number of steps for each sample. Unless it is set, the model's own.</summary>
    public int TimeSteps { get; set; }

    /// <summary>How the network learns. Unless it is set, as a trained model did, or else by MPD-ED.</summary>
    public LearningRule Rule { get; set; }

    /// <summary>What a sample is. Unless it is set, the model's own kind, which for the notation is static.</summary>
    public SampleKind Input { get; set; }

    /// <summary>Whether the thresholds of the notation or a preset drop while a neuron is silent.</summary>
    public bool AdaptiveThreshold { get; set; } = true;

    /// <summary>Leaves out the backward pass and the methods that train.</summary>
    public bool InferenceOnly { get; set; }
}

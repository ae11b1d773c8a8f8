using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>A fully connected layer with its neurons. <paramref name="Weights"/> is [output, input].</summary>
internal sealed record DenseLayer(string Name, int Inputs, int Outputs, float[] Weights)
{
    public float[]? Bias { get; init; }

    /// <summary>The frozen weights of the auxiliary neuron.</summary>
    public float[]? Drive { get; init; }

    /// <summary>Null for a readout, which only sums its current.</summary>
    public NeuronTraits? Neuron { get; init; }

    public string NeuronName { get; init; } = $"{Name}.neuron";

    /// <summary>Set where the layer is to compute as a chip does.</summary>
    public Grid? Grid { get; init; }

    public bool NeedsSlot => Bias is not null || Drive is not null || Neuron is { Drop: > 0 };
}

/// <summary>The only form of network that a chip holds: input spikes, and a chain of fully connected layers.</summary>
internal sealed record Perceptron(string Name, int TimeSteps, InputCoding Input, IReadOnlyList<DenseLayer> Layers)
{
    /// <summary>
    /// The network as a graph. With <paramref name="roundsWeights"/>, the graph itself puts the weights on each layer's grid.
    /// </summary>
    public Model ToModel(bool roundsWeights = false)
    {
        var builder = new GraphBuilder(Name, TimeSteps);
        var weights = new Dictionary<string, float[]>();
        Node x = builder.Flatten(Input.Build(builder, weights));
        foreach (DenseLayer layer in Layers)
        {
            Node Parameter(string role, Shape shape, float[] values, Func<Grid, int> neurons)
            {
                Node parameter = builder.Parameter(builder.FreshName($"{layer.Name}.{role}"), shape, Initializer.ForFanIn(layer.Inputs));
                weights[parameter.Name] = values;
                return roundsWeights && layer.Grid is { } grid
                    ? builder.Map($"{parameter.Name}.rounded", w => grid.Weight(w[0], neurons(grid)), parameter)
                    : parameter;
            }

            List<Node> operands = [x, Parameter("weight", new Shape(layer.Outputs, layer.Inputs), layer.Weights, _ => 1)];
            if (layer.Bias is not null)
                operands.Add(Parameter("bias", new Shape(layer.Outputs), layer.Bias, grid => grid.BiasNeurons));
            x = builder.AddFresh(layer.Name, new Op.Dense(), operands);
            if (layer.Drive is not null)
                x = AftToAuxiliary.Drive(builder, layer.NeuronName, x, layer.Drive, weights);
            if (layer.Neuron is { } neuron)
                x = builder.AddFresh(layer.NeuronName, new Op.Neuron(layer.Grid?.Neuron(neuron) ?? neuron.ToModel()), x);
        }

        return new Model(builder.Build(x), weights);
    }
}

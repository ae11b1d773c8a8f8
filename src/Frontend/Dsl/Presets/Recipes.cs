using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>Every default of building and training, in one place.</summary>
internal static class Recipes
{
    private const int MostShallowConvolutions = 4;

    /// <summary>For any network that brings no recipe of its own.</summary>
    public static NetworkRecipe Default(Rule rule, bool isSequence) => new(new NotationOptions(rule)
    {
        TimeSteps = isSequence ? 30 : 5,
        NormRate = rule == Rule.SpikeResponse ? 0.05f : 1,
        NormShift = rule == Rule.SpikeResponse ? 0 : -1,
        NarrowNormShift = 0,
    })
    {
        LearningRate = 1e-3f,
        WeightDecay = 0.01f,
        Batch = 50,
        Epochs = 10,
        StandardizesInput = !isSequence,

        // A gradient that reaches a neuron only where it fired pushes the norm down, until the layer falls silent. STD-ED pushes harder.
        RatePenalty = rule switch { Rule.SpikeResponse => 0, Rule.StdEd => 300, _ => 30 },
        TargetRate = rule switch { Rule.SpikeResponse => null, Rule.StdEd => 0.05f, _ => 0.03f },
    };

    /// <summary>For the notation, by the layers of its <paramref name="outline"/>.</summary>
    public static NetworkRecipe For(Graph outline, Rule rule, bool isSequence)
    {
        NetworkRecipe usual = Default(rule, isSequence);

        // Under MPD-ED a lone hidden layer drifts towards silence too. Deeper perceptrons keep their rates, and a target only slows them.
        bool drifts = rule == Rule.MpdEd && !isSequence && outline.Nodes.Count(node => node.Op is Op.Dense) == 2;
        return outline.Nodes.Count(node => node.Op is Op.Conv) switch
        {
            0 => usual with { PlainTargetRate = drifts ? 0.2f : null },

            // Convolutions come with batch norm, which takes a higher rate than a perceptron does.
            <= MostShallowConvolutions => usual with { LearningRate = 2e-3f },
            _ => usual.Deep(),
        };
    }

    public static NetworkRecipe For(Preset preset, Rule rule, Problem problem)
    {
        NetworkRecipe basis = Default(rule, problem.IsSequence);
        bool isTiming = basis.Layers.IsTiming, isCifar100 = problem.Classes >= 100, isGesture = problem.Classes == 11;
        NetworkRecipe events = basis with
        {
            Epochs = 100,
            Batch = isTiming ? 50 : 64,
            Loss = isTiming ? new Loss.EnhancedCount(15, 2) : new Loss.Tet(1e-3f),
        };
        NetworkRecipe cifar = basis.Deep() with { Epochs = 100, WeightDecay = 0.02f, Flips = true, Shift = 4 };
        return preset.Name switch
        {
            "fmnist" => basis with
            {
                Epochs = 30,
                LearningRate = 2e-3f,
                WeightDecay = 0.1f,
                Flips = true,
                Shift = 1,
                Loss = isTiming ? null : new Loss.CrossEntropy(OnMean: true),
                TargetRate = basis.TargetRate is null ? null : 0.05f,
            },
            "nmnist" => events.Over(isTiming ? 30 : 10),
            "nmnist-mlp" => events with
            {
                Layers = events.Layers with { SpikingOutput = true },
                Epochs = 150,
                Loss = isTiming ? events.Loss : new Loss.CrossEntropy(OnMean: false),
            },
            "vgg11-star" => events.Deep().Over(isTiming ? 20 : isGesture ? 16 : 10),
            "emg" => basis.Over(39) with { Epochs = 50, Loss = isTiming ? null : new Loss.CrossEntropy(OnMean: true) },

            // The paper takes SGD here, which diverged or learned far less on a deep network than AdamW did.
            _ when isTiming => cifar.Over(isCifar100 ? 16 : 12) with { Loss = new Loss.EnhancedCount(isCifar100 ? 15 : 10, 1) },

            // The paper's batch of 512 suits a GPU. On a CPU it is no faster, and needs eight times the memory.
            _ => cifar.Over(preset.Name == "ms-resnet18" ? 6 : 5) with { Batch = 64 },
        };
    }

    /// <summary>Through many layers, spikes as rare as a shallow network's carry too little to learn from.</summary>
    private static NetworkRecipe Deep(this NetworkRecipe recipe) => recipe with
    {
        Layers = recipe.Layers with { NormShift = recipe.Layers.IsTiming ? 0 : -0.5f },
        TargetRate = recipe.TargetRate is null ? null : recipe.Layers.IsTiming ? 0.15f : 0.1f,
    };

    private static NetworkRecipe Over(this NetworkRecipe recipe, int steps) =>
        recipe with { Layers = recipe.Layers with { TimeSteps = steps } };
}

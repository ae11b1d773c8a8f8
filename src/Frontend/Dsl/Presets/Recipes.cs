using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>Every default of building and training, in one place.</summary>
internal static class Recipes
{
    /// <summary>For the notation, and for any network that brings no recipe of its own.</summary>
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

    /// <summary>
    /// Convolutions come with batch norm, which takes a higher rate than a perceptron does. Under MPD-ED a lone hidden layer drifts
    /// towards silence too, and loses half a point on the way. Deeper perceptrons keep their rates, and a target only slows them.
    /// </summary>
    public static NetworkRecipe For(string notation, Rule rule, bool isSequence) => notation.IndexOfAny(['C', 'c']) >= 0
        ? Default(rule, isSequence) with { LearningRate = 2e-3f }
        : Default(rule, isSequence) with { PlainTargetRate = rule == Rule.MpdEd && !isSequence && notation.Count(c => c == '-') == 2 ? 0.2f : null };

    public static NetworkRecipe For(Preset preset, Rule rule, Problem problem)
    {
        NetworkRecipe basis = Default(rule, problem.IsSequence);
        bool isTiming = basis.Layers.IsTiming, isCifar100 = problem.Classes >= 100, isGesture = problem.Classes == 11;
        NetworkRecipe events = basis with { Epochs = 100, Batch = isTiming ? 50 : 64, Loss = isTiming ? new Loss.EnhancedCount(15, 2) : new Loss.Tet(1e-3f) };
        NetworkRecipe cifar = basis with { Epochs = 100, Flips = true, Shift = 4 };
        return preset.Name switch
        {
            "fmnist" => basis with
            {
                Epochs = isTiming ? 20 : 30,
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
            "vgg11-star" => events.Over(isTiming ? 20 : isGesture ? 16 : 10),
            "emg" => basis.Over(39) with { Epochs = 50, Loss = isTiming ? null : new Loss.CrossEntropy(OnMean: true) },
            _ when isTiming => cifar.Over(isCifar100 ? 16 : 12) with
            {
                UsesSgd = true,
                LearningRate = 0.02f,
                WeightDecay = 5e-4f,
                Loss = new Loss.EnhancedCount(isCifar100 ? 15 : 10, 1),
            },

            // The paper's batch of 512 suits a GPU. On a CPU it is no faster, and needs eight times the memory.
            _ => cifar.Over(preset.Name == "ms-resnet18" ? 6 : 5) with { Batch = 64, WeightDecay = 0.02f },
        };
    }

    private static NetworkRecipe Over(this NetworkRecipe recipe, int steps) => recipe with { Layers = recipe.Layers with { TimeSteps = steps } };
}

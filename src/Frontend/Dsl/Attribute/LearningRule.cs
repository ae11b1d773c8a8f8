using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>How a gradient crosses a spike.</summary>
public enum LearningRule
{
    /// <summary>A surrogate derivative, only where a neuron fired. It is event-driven, and trains any neuron.</summary>
    MpdEd,

    /// <summary>The gradient of each spike's time. It is event-driven, and needs neurons with no leak and a hard reset.</summary>
    StdEd,

    /// <summary>Backpropagation through time, with a surrogate derivative at every step. It trains any neuron.</summary>
    Stbp,
}

internal static class LearningRules
{
    public static Rule InIR(this LearningRule rule) => rule switch
    {
        LearningRule.MpdEd => Rule.MpdEd,
        LearningRule.StdEd => Rule.StdEd,
        LearningRule.Stbp => Rule.Stbp,
        _ => throw Catalog.BadArgument.With("the learning rule", rule, "MpdEd, StdEd or Stbp").ToException(),
    };
}

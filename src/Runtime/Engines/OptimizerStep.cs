namespace SnnCompiler.Runtime;

/// <summary>How gradients become updates.</summary>
public enum Optimizer
{
    /// <summary>Adam with decoupled weight decay: betas 0.9 and 0.999, and epsilon 1e-8.</summary>
    AdamW,

    /// <summary>Stochastic gradient descent with momentum 0.9, and weight decay added to the gradient.</summary>
    Sgd,
}

/// <summary>
/// One update, as PyTorch makes it. <paramref name="Number"/> counts from 1. Gradients are scaled down to the norm
/// <paramref name="ClipNorm"/>, unless that is 0.
/// </summary>
internal readonly record struct OptimizerStep(
    Optimizer Optimizer, long Number, float LearningRate, float WeightDecay = 0, float ClipNorm = 0);

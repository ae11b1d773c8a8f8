namespace SnnCompiler.IR;

// The operations that only passes introduce: adjoints, and the primitives that training lowers to.
internal abstract partial record Op
{
    /// <summary>(output): the gradient of the batch's mean loss. Running it also gives the loss.</summary>
    public sealed record LossGrad(Loss Loss) : Op;

    /// <summary>(spikes, gradient): the gradient at the last step of a label's neuron that never fired, and zero elsewhere.</summary>
    public sealed record SilentLabel : Op;

    /// <summary>
    /// (d, weight, x): the gradient of x. With <paramref name="AtEvents"/> it is computed only where x is not zero, and nothing
    /// may depend on the other elements.
    /// </summary>
    public sealed record InputGrad(Linear Of, bool AtEvents = false) : Op;

    /// <summary>(d, weight, x): the gradient of the weight, which is there only for its shape.</summary>
    public sealed record WeightGrad(Linear Of) : Op;

    /// <summary>(d, x): the gradient of x.</summary>
    public sealed record PoolGrad(Pool Of) : Op;

    /// <summary>(x): x one step later, and zero at the last step. The adjoint of <see cref="Delay"/>.</summary>
    public sealed record Advance(Shape Shape) : Op;

    /// <summary>(x): the sum over steps. The adjoint of <see cref="Repeat"/>.</summary>
    public sealed record SumTime : Op;

    /// <summary>(x): for each channel, the sum over positions, and over the steps and this process's samples that x has.</summary>
    public sealed record SumChannels : Op;

    /// <summary>(x): the sum of a shared value over the processes that split the batch.</summary>
    public sealed record AllReduce : Op;

    /// <summary>The number of samples in the batch, over all processes.</summary>
    public sealed record BatchSize : Op;

    /// <summary>For each sample and training step, a fresh mask whose elements are 1 with probability <paramref name="Keep"/>.</summary>
    public sealed record Bernoulli(Shape Shape, float Keep, int Stream) : Op;

    /// <summary>
    /// (x...): for each element, runs <paramref name="Forward"/> from the first step to the last, then <paramref name="Reverse"/> back
    /// again, which also sees what the forward sweep knew at that step. Operands broadcast as in <see cref="Map"/>.
    /// </summary>
    public sealed record Scan(IReadOnlyList<string> Variables, Recurrence Forward, Recurrence Reverse, Expr Result) : Op
    {
        /// <summary>The variables of the forward sweep that are read on the way back, and so must be kept for each step.</summary>
        public IEnumerable<string> SavedVariables()
        {
            HashSet<string> read = [.. Reverse.Assignments.SelectMany(step => step.Value.Variables()), .. Result.Variables()];
            return Forward.Assignments.Select(step => step.Variable).Where(read.Contains);
        }
    }
}

namespace SnnCompiler.Backends.Cpu;

/// <summary>The kernels of a layer whose cost does not depend on where its input has events.</summary>
internal interface IProducts
{
    /// <summary>What <see cref="Forward"/> costs.</summary>
    Cost ForwardCost { get; }

    /// <summary>What <see cref="WeightGrad"/> costs.</summary>
    Cost WeightGradCost { get; }

    void Forward(ForwardTarget target);

    void InputGrad(Value result);

    void WeightGrad(WeightGradient gradient);
}

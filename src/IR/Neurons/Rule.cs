namespace SnnCompiler.IR;

/// <summary>How a gradient crosses a spike.</summary>
internal enum Rule
{
    /// <summary>Membrane-potential-dependent and event-driven: a surrogate derivative, only where the neuron fired.</summary>
    MpdEd,

    /// <summary>Spike-timing-dependent and event-driven: the gradient of each spike's time.</summary>
    StdEd,

    /// <summary>Backpropagation through time, with a surrogate derivative at every step.</summary>
    Stbp,

    /// <summary>Zhu's timing rule for spike response neurons, the baseline that STD-ED improves on.</summary>
    SpikeResponse,
}

namespace SnnCompiler.Runtime;

/// <summary>The processes that split each batch between them.</summary>
internal interface ICollective
{
    int Rank { get; }

    int Ranks { get; }

    /// <summary>Replaces each value with its sum over all processes. They must all call this, in the same order.</summary>
    void Sum(Span<float> values);
}

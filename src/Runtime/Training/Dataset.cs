using System.Globalization;

namespace SnnCompiler.Runtime;

/// <summary>Labelled samples that can be read in any order, from several threads at once, without allocating.</summary>
internal abstract class Dataset
{
    public abstract int Count { get; }

    public abstract InputKind Kind { get; }

    /// <summary>The shape of a static sample or of one step, channels first.</summary>
    public abstract IReadOnlyList<int> Shape { get; }

    /// <summary>The number of steps in a sample: 1 for a static one.</summary>
    public abstract int Steps { get; }

    /// <summary>One name for each class.</summary>
    public abstract IReadOnlyList<string> Classes { get; }

    /// <summary>The names of classes that have only numbers.</summary>
    public static string[] NumberedClasses(int count) =>
        [.. Enumerable.Range(0, count).Select(number => number.ToString(CultureInfo.InvariantCulture))];

    public abstract int Label(int index);

    /// <summary>Writes a sample as [step, ...]. Byte images come as 0 to 1: any other scaling belongs to the network.</summary>
    public abstract void Read(int index, Span<float> values);

    /// <summary>Writes a sample of <see cref="InputKind.Spikes"/> as <see cref="Batch.Spikes"/> lays it out.</summary>
    public virtual void ReadSpikes(int index, Span<ulong> words) => throw new NotSupportedException("These samples are not spikes.");
}

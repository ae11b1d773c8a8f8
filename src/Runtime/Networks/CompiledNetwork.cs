using System.ComponentModel;
using SnnCompiler.Runtime;

namespace SnnCompiler;

/// <summary>
/// A spiking network with its weights, ready to run. Samples are row-major and channels first, and a sequence is [step, ...].
/// Running it allocates nothing. An instance serves one caller at a time, and shares no state with another.
/// </summary>
public partial class CompiledNetwork : IDisposable
{
    private readonly Batch batch;
    private readonly StreamReadout stream;
    private bool isDisposed;

    /// <summary>For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected internal CompiledNetwork(Func<int, int, Engine> createEngine, string graph, string rule, int seed, int batchSize, int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(batchSize, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        Engine = createEngine(batchSize, threads == 0 ? Environment.ProcessorCount : threads);
        Initializers.Initialize(Engine, seed);
        (batch, stream) = (Engine.NewBatch(), new StreamReadout(Engine));
        ownGraph = graph;
        origin = new Origin(graph, new Dictionary<string, string> { [ModelFile.RuleKey] = rule }, Scaling: null);
    }

    /// <summary>The number of steps that the network runs for each sample.</summary>
    public int TimeSteps => Engine.Info.TimeSteps;

    /// <summary>The number of values that the network takes at one step.</summary>
    public int InputLength => Engine.Info.InputSize;

    /// <summary>The number of values in a sample: <see cref="InputLength"/>, times <see cref="TimeSteps"/> for a sequence.</summary>
    public int SampleLength => InputLength * (Engine.Info.Input == InputKind.Static ? 1 : TimeSteps);

    /// <summary>The number of values that the network gives at one step. Classes count from 0.</summary>
    public int Classes => Engine.Info.Output.Size;

    /// <summary>The most samples that run at once.</summary>
    public int BatchSize => Engine.Capacity;

    private protected Engine Engine { get; }

    /// <summary>The class of a sample.</summary>
    public int Predict(ReadOnlySpan<float> sample)
    {
        CheckLength(sample.Length, 1, SampleLength, nameof(sample));
        Engine.Infer(Fill(sample));
        return Engine.Predict(0);
    }

    /// <summary>Writes the class of each of any number of samples, which lie one after another.</summary>
    public void Predict(ReadOnlySpan<float> samples, Span<int> classes)
    {
        CheckLength(samples.Length, classes.Length, SampleLength, nameof(samples));
        for (int i = 0; i < classes.Length; i++)
            classes[i] = Engine.Predict(Reach(samples, i));
    }

    /// <summary>Writes the output of any number of samples at every step, as [sample, step, class].</summary>
    public void Run(ReadOnlySpan<float> samples, Span<float> outputs)
    {
        int count = samples.Length / SampleLength, length = TimeSteps * Classes;
        CheckLength(samples.Length, Math.Max(count, 1), SampleLength, nameof(samples));
        CheckLength(outputs.Length, count, length, nameof(outputs));
        for (int i = 0; i < count; i++)
            Engine.Read(probe: 0, Reach(samples, i), outputs.Slice(i * length, length));
    }

    /// <summary>The share of samples, from 0 to 1, whose label the network predicts.</summary>
    public double Evaluate(ReadOnlySpan<float> samples, ReadOnlySpan<int> labels)
    {
        CheckLabelled(samples, labels);
        int correct = 0;
        for (int i = 0; i < labels.Length; i++)
            correct += Engine.Predict(Reach(samples, i)) == labels[i] ? 1 : 0;
        return (double)correct / labels.Length;
    }

    /// <summary>Advances the stream by one step. A stream may be of any length, and no other call disturbs it.</summary>
    /// <param name="input">The <see cref="InputLength"/> values of this step.</param>
    /// <param name="output">If it is not empty, receives this step's <see cref="Classes"/> outputs.</param>
    /// <returns>The class of all the steps since <see cref="Reset"/>.</returns>
    public int Step(ReadOnlySpan<float> input, Span<float> output = default)
    {
        CheckLength(input.Length, 1, InputLength, nameof(input));
        if (!output.IsEmpty)
            CheckLength(output.Length, 1, Classes, nameof(output));
        batch.Resize(1);
        Put(input, 0);
        Engine.Step(batch);
        return stream.Advance(output);
    }

    /// <summary>Returns the stream to rest, as it is at the start of a sample.</summary>
    public void Reset()
    {
        ThrowIfDisposed();
        Engine.ResetStream();
        stream.Reset();
    }

    /// <summary>Frees the network's memory and threads.</summary>
    public void Dispose()
    {
        isDisposed = true;
        Engine.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(isDisposed, this);

    private protected void CheckLabelled(ReadOnlySpan<float> samples, ReadOnlySpan<int> labels)
    {
        if (labels.IsEmpty)
            throw new ArgumentException("There must be at least one labelled sample.", nameof(labels));
        CheckLength(samples.Length, labels.Length, SampleLength, nameof(samples));
        if (labels.IndexOfAnyExceptInRange(0, Classes - 1) is >= 0 and int bad)
        {
            throw new ArgumentException(
                $"Sample {bad} has the label {labels[bad]}, but the classes are 0 to {Classes - 1}.", nameof(labels));
        }
    }

    /// <summary>Fills the batch with as many of the samples as it holds.</summary>
    private protected Batch Fill(ReadOnlySpan<float> samples)
    {
        batch.Resize(Math.Min(BatchSize, samples.Length / SampleLength));
        for (int i = 0; i < batch.Count; i++)
            Put(samples.Slice(i * SampleLength, SampleLength), i);
        return batch;
    }

    private void CheckLength(int length, int count, int each, string name)
    {
        ThrowIfDisposed();
        if (length != (long)count * each)
            throw new ArgumentException($"Expected {(count == 1 ? "" : $"{count} x ")}{each} values, but got {length}.", name);
    }

    /// <summary>For samples that are visited in order: runs a batch at its first sample, and gives the sample's place in it.</summary>
    private int Reach(ReadOnlySpan<float> samples, int index)
    {
        if (index % BatchSize == 0)
            Engine.Infer(Fill(samples[(index * SampleLength)..]));
        return index % BatchSize;
    }

    private void Put(ReadOnlySpan<float> values, int sample)
    {
        if (Engine.Info.Input == InputKind.Spikes)
            Feeder.Pack(values, InputLength, batch.Spikes(sample)[..(values.Length / InputLength * Batch.WordsPerStep(InputLength))]);
        else
            ChannelScaling.Copy(Scaling, values, batch.Values(sample));
    }
}

using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>The IR interpreter behind the interface of generated code.</summary>
internal sealed class InterpreterEngine(Programs programs, int capacity) : Engine(Describe(programs), capacity, threads: 1)
{
    // The interpreter keeps no state between runs, so a stream replays all its steps so far.
    private readonly List<float[]> history = [];
    private (Graph Graph, Interpreter Values)? last;

    internal override void ResetStream() => history.Clear();

    internal override void Read(int probe, int sample, Span<float> values)
    {
        (Graph graph, Interpreter run) = last ?? throw new InvalidOperationException("Nothing has run yet.");
        int size = Info.Probes[probe].Size, length = size * graph.TimeSteps;
        Span<float> all = run[Programs.ProbesOf(graph).ElementAt(probe).Value].AsSpan(sample * length, length);
        (LastPhase == Phase.Streaming ? all[^size..] : all).CopyTo(values);
    }

    private protected override double Execute(Phase phase, Batch batch)
    {
        Graph graph = phase switch { Phase.Training => programs.Training, Phase.Streaming => programs.Streaming, _ => programs.Inference }
            ?? throw new NotSupportedException($"The network was compiled without {Keywords.Of(phase)}.");
        float[] input = ValuesOf(batch);
        if (phase == Phase.Streaming)
            (graph, input) = Replay(graph, input, batch.Count);

        Dictionary<string, int> index = Info.Parameters.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        var model = new Model(graph, index.ToDictionary(entry => entry.Key, entry => Parameters.Read(Slot.Value, entry.Value)));
        var run = Interpreter.Run(model, new Inputs(batch.Count, input, batch.Labels.ToArray())
        {
            Seed = batch.Seed,
            Share = (batch.Total, batch.First, values => Collective?.Sum(values)),
        });
        last = (graph, run);
        foreach (Binding gradient in graph.Gradients)
            Parameters.Write(Slot.Gradient, index[gradient.Key], run[gradient.Value]);
        foreach (Binding update in graph.Updates)
            Parameters.Write(Slot.Value, index[update.Key], run[update.Value]);
        foreach ((int layer, Binding counter) in graph.Counters.Index())
        {
            // A stream has run its earlier steps again, but only the newest counts.
            bool Counts(int i) => phase != Phase.Streaming || i / Info.Layers[layer].Size % graph.TimeSteps == graph.TimeSteps - 1;
            SpikeCounts[layer] = run[counter.Value].Where((spike, i) => spike != 0 && Counts(i)).LongCount();
        }

        return run.Loss;
    }

    private static NetworkInfo Describe(Programs programs)
    {
        Graph graph = programs.Inference;
        TensorType input = programs.Source.Input.Type;
        InputKind kind = input.Extent == Extent.Constant ? InputKind.Static
            : input.Kind == Kind.Spikes ? InputKind.Spikes
            : InputKind.Sequence;
        return new NetworkInfo(
            graph.TimeSteps, kind, [.. input.Shape], graph[graph.Output].Type.Kind == Kind.Spikes,
            [.. programs.Probes.Select(probe => new ProbeInfo(probe.Key, [.. probe.Shape]))],
            [.. graph.Counters.Select(counter => new ProbeInfo(counter.Key, [.. graph[counter.Value].Shape]))],
            [.. programs.Source.Parameters.Select(InfoOf)]);

        ParameterInfo InfoOf(Node parameter)
        {
            Initializer start = ((Op.Parameter)parameter.Op).Initializer;
            return new ParameterInfo(
                parameter.Name, [.. parameter.Shape], start.Centre, start.Spread, programs.RateOf(parameter),
                Layout.Plain(parameter.Shape.Size), updatesItself: false);
        }
    }

    private float[] ValuesOf(Batch batch)
    {
        int size = Info.InputSize, length = size * (Info.Input == InputKind.Static ? 1 : Info.TimeSteps);
        float[] values = new float[batch.Count * length];
        for (int sample = 0; sample < batch.Count; sample++)
        {
            Span<float> target = values.AsSpan(sample * length, length);
            if (Info.Input == InputKind.Spikes)
                Unpack(batch.Spikes(sample), size, target);
            else
                batch.Values(sample).CopyTo(target);
        }

        return values;
    }

    private static void Unpack(ReadOnlySpan<ulong> words, int size, Span<float> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            (int step, int element) = Math.DivRem(i, size);
            values[i] = (words[(step * Batch.WordsPerStep(size)) + (element >> 6)] >> element) & 1;
        }
    }

    private (Graph, float[]) Replay(Graph graph, float[] input, int samples)
    {
        history.Add(input);
        int length = input.Length / samples;
        IEnumerable<float> StreamOf(int sample) => history.SelectMany(step => step.Skip(sample * length).Take(Info.InputSize));
        return (graph with { TimeSteps = history.Count }, [.. Enumerable.Range(0, samples).SelectMany(StreamOf)]);
    }
}

using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>Writes the nodes that have no state, for one layer of the network.</summary>
internal sealed class SynapseUnits(NirNetwork network, string layer, double dt)
{
    private const int MaxSelection = 1 << 24;

    /// <summary>The sources whose sum is the whole value: its offset goes into a bias, or else into a node of its own.</summary>
    public IReadOnlyList<Source> Settle(Sum x)
    {
        if (x.Sources.Count == 0)
            throw NirNetwork.Refuse(layer, "nothing that depends on the input feeds it");
        if (x.Offset is not { } offset || offset.All(value => value == 0))
            return x.Sources;
        if (x.Host is { } host && offset.Chunk(host.Shape.Positions).All(channel => channel.All(channel[0].Equals)))
        {
            float[] bias = [.. host.Values("bias").Select((old, channel) => (float)old + offset[channel * host.Shape.Positions])];
            host.Fields["bias"] = new Field(bias, [bias.Length]);
            return x.Sources;
        }

        ILookup<bool, Source> late = x.Sources.ToLookup(source => source.Delay > 0 && x.Sources.Any(other => other.Delay == 0));
        return [new(new NeuronUnits(network, layer, x.Shape, dt).Shift(late[false], offset)), .. late[true]];
    }

    public Sum Shaped(Sum x, Shape shape)
    {
        if (x.Shape == shape || x.Sources.Count == 0)
            return x with { Shape = shape };
        if (shape.Count > 1)
            throw NirNetwork.Refuse(layer, $"its input is reshaped from {x.Shape} to {shape}, and NIR can only flatten");
        (string, object)[] fields = [("input_type", Field.Ints(x.Shape)), ("start_dim", 0L), ("end_dim", -1L)];
        return new(network.Add($"{layer}_flat", "Flatten", shape, Settle(x), fields));
    }

    public Sum Scale(Sum x, float[] factors) => factors.All(factor => factor == 1) ? x : new(
        x.Shape, x.Sources.Count == 0 ? [] : [new(network.Scale(layer, x.Shape, x.Sources, factors))],
        x.Offset?.Zip(factors, (offset, factor) => offset * factor).ToArray());

    public Sum Dense(Sum x, int outputs, float[] weight, float[]? bias) => WithBias(x, bias, own =>
    {
        IReadOnlyList<Source> sources = Settle(Shaped(x, new Shape(x.Shape.Size)));
        (string, object) matrix = ("weight", new Field(weight, [outputs, x.Shape.Size]));
        return own is null
            ? network.Add(layer, "Linear", new Shape(outputs), sources, matrix)
            : network.Add(layer, "Affine", new Shape(outputs), sources, matrix, ("bias", new Field(own, [outputs])));
    });

    /// <summary>Groups and uneven padding become zeros in a larger kernel: NIR's reader takes neither.</summary>
    public Sum Conv(Sum x, Op.Conv op, Shape input, Shape output, float[] weight, float[]? bias)
    {
        bool isLine = x.Shape.Count == 2 && x.Shape.Channels == input.Channels && input[1] == 1 && op.Window.Y == new WindowAxis(1);
        (WindowAxis y, int top) = Centred(op.Window.Y);
        (WindowAxis w, int left) = Centred(op.Window.X);
        var kernel = new Shape(output.Channels, input.Channels, y.Size, w.Size);
        float[] full = new float[kernel.Size];
        int inputs = input.Channels / op.Groups, outputs = output.Channels / op.Groups, taps = op.Window.Taps, width = op.Window.X.Size;
        for (int i = 0; i < weight.Length; i++)
        {
            int to = i / taps / inputs, from = (to / outputs * inputs) + (i / taps % inputs);
            full[(((((to * input.Channels) + from) * y.Size) + top + (i % taps / width)) * w.Size) + left + (i % width)] = weight[i];
        }

        object Pair(int rows, int columns) => isLine ? (long)columns : Field.Ints(rows, columns);
        return WithBias(x, bias, own => network.Add(
            layer, isLine ? "Conv1d" : "Conv2d", isLine ? new Shape(output[0], output[2]) : output, Settle(isLine ? x : Shaped(x, input)),
            ("weight", new Field(full, isLine ? [kernel[0], kernel[1], w.Size] : kernel)),
            ("bias", new Field(own ?? new float[output.Channels], [output.Channels])),
            ("input_shape", Pair(input[1], input[2])), ("stride", Pair(y.Stride, w.Stride)), ("padding", Pair(y.PadBefore, w.PadBefore)),
            ("dilation", Pair(y.Dilation, w.Dilation)), ("groups", 1L)));
    }

    public Sum AvgPool(Sum x, Op.AvgPool op, Shape input, Shape output)
    {
        float[] shares = op.Shares(input, output), each = [.. Enumerable.Repeat(shares, output.Channels).SelectMany(channel => channel)];
        (WindowAxis y, WindowAxis w) = op.Window;
        if (x.Shape != input || new[] { y, w }.Any(axis => axis.Dilation != 1 || axis.PadBefore != axis.PadAfter))
        {
            float[] ones = [.. Enumerable.Repeat(1f, input.Channels * op.Window.Taps)];
            return Scale(Conv(x, new Op.Conv(op.Window, input.Channels), input, output, ones, null), each);
        }

        bool isMean = op.Window.Taps > 1 && shares.All(share => share == 1f / op.Window.Taps);
        var pooled = new Sum(network.Add(
            layer, isMean ? "AvgPool2d" : "SumPool2d", output, Settle(x), ("kernel_size", Field.Ints(y.Size, w.Size)),
            ("stride", Field.Ints(y.Stride, w.Stride)), ("padding", Field.Ints(y.PadBefore, w.PadBefore))));
        return isMean ? pooled : Scale(pooled, each);
    }

    /// <summary>
    /// Moves the channels of an image, or any elements of another value: result i is <c>sources[i]</c>, or zero where that is out of range.
    /// </summary>
    public Sum Select(Sum x, Shape result, int[] sources)
    {
        int inputs = sources.Length == result.Size ? x.Shape.Size : x.Shape.Channels;
        if ((long)inputs * sources.Length > MaxSelection)
            throw NirNetwork.Refuse(layer, "it moves elements, which NIR can do only with a matrix, and that would be too large");
        float[] matrix = [.. sources.SelectMany(source => Enumerable.Range(0, inputs).Select(input => input == source ? 1f : 0))];
        return sources.Length == result.Size
            ? Dense(x, result.Size, matrix, null)
            : Conv(x, new Op.Conv(Window.Square(1)), x.Shape, result, matrix, null);
    }

    /// <summary>
    /// The bias of a layer that reads only the step before stays an offset, since the layer may have to run a step early.
    /// </summary>
    private static Sum WithBias(Sum x, float[]? bias, Func<float[]?, Unit> add)
    {
        bool isLate = x.Sources.All(source => source.Delay > 0);
        Unit unit = add(isLate ? null : bias);
        return isLate ? new Sum(unit) { Offset = bias?.SelectMany(value => Enumerable.Repeat(value, unit.Shape.Positions)).ToArray() }
            : new Sum(unit) { Host = unit.Fields.ContainsKey("bias") ? unit : null };
    }

    /// <summary>The window with equal padding on both sides, and the number of zero taps that this puts before its own.</summary>
    private (WindowAxis Axis, int Added) Centred(WindowAxis axis)
    {
        int pad = Math.Max(axis.PadBefore, axis.PadAfter), extra = Math.Abs(axis.PadAfter - axis.PadBefore);
        return extra % axis.Dilation != 0 ? throw NirNetwork.Refuse(layer, "it is dilated and has uneven padding")
            : (axis with { Size = axis.Size + (extra / axis.Dilation), PadBefore = pad, PadAfter = pad },
                (pad - axis.PadBefore) / axis.Dilation);
    }
}

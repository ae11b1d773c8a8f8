namespace SnnCompiler.IR;

/// <summary>The type of each operation's result, or the reason why its operands do not fit.</summary>
internal sealed class TypeRules
{
    private readonly string name;
    private readonly IReadOnlyList<TensorType> operands;

    private TypeRules(string name, IReadOnlyList<TensorType> operands) => (this.name, this.operands) = (name, operands);

    private TensorType X => operands[0];

    public static TensorType Infer(string name, Op op, IReadOnlyList<TensorType> operands)
    {
        var rules = new TypeRules(name, operands);
        (int least, int most) = Arity(op);
        rules.Require(operands.Count >= least && operands.Count <= most, $"cannot take {operands.Count} operands");
        return rules.Infer(op);
    }

    private static (int Least, int Most) Arity(Op op) => op switch
    {
        Op.Input or Op.Parameter or Op.Pacemaker or Op.BatchSize or Op.Bernoulli => (0, 0),
        Op.Linear => (2, 3),
        Op.SilentLabel or Op.PoolGrad => (2, 2),
        Op.Standardize or Op.InputGrad or Op.WeightGrad => (3, 3),
        Op.BatchNorm => (5, 5),
        Op.Add or Op.Concat => (1, Limits.Nodes),
        Op.Map map => (Math.Max(1, map.Variables.Count), map.Variables.Count),
        Op.Scan scan => (Math.Max(1, scan.Variables.Count), scan.Variables.Count),
        Op.Neuron neuron => (1 + neuron.Model.Parameters.Count, 1 + neuron.Model.Parameters.Count),
        _ => (1, 1),
    };

    private TensorType Infer(Op op) => op switch
    {
        Op.Input input => Batched(input.Type),
        Op.Parameter parameter => TensorType.Shared(parameter.Shape),
        Op.Pacemaker pacemaker => new(pacemaker.Shape, Kind.Spikes, Extent.Varying),
        Op.Bernoulli mask => new(mask.Shape, Kind.Spikes, Extent.Constant),
        Op.BatchSize => TensorType.Shared(new Shape(1)),
        Op.Repeat => Having(X, Extent.Constant) with { Extent = Extent.Varying },
        Op.SumTime => new(Having(X, Extent.Varying).Shape, Kind.Dense, Extent.Constant),
        Op.SumChannels => TensorType.Shared(new Shape(X.Shape.Channels)),
        Op.AllReduce => Having(X, Extent.Shared),
        Op.Linear linear => Linear(linear, X, operands[1], operands.ElementAtOrDefault(2)),
        Op.Standardize => PerChannel(Having(X, Extent.Shared), operands.Skip(1)),
        Op.BatchNorm => PerChannel(Batched(X), operands.Skip(1)),
        Op.Pool pool => Pool(pool, X),
        Op.Reshape reshape => Reshape(reshape.Shape),
        Op.Transpose transpose => Transpose(transpose.Axes),
        Op.Concat => Concat(),
        Op.Slice slice => Slice(slice),
        Op.Add => Add(),
        Op.Map map => Elementwise(KindRules.Of(map, operands)),
        Op.Scan scan => Batched(Elementwise(KindRules.Of(scan))) with { Extent = Extent.Varying },
        Op.Neuron neuron => Neuron(neuron.Model),
        Op.Dropout dropout => Dropout(dropout.Rate),
        Op.Delay delay => Shifted(delay.Shape),
        Op.Advance advance => Shifted(advance.Shape),
        Op.LossGrad => Gradient(Having(X, Extent.Varying)),
        Op.SilentLabel => Gradient(Having(X, Extent.Varying), operands[1], X),
        Op.InputGrad grad => Gradient(operands[2], X, Linear(grad.Of, operands[2], operands[1], null)),
        Op.WeightGrad grad => Gradient(operands[1], X, Linear(grad.Of, operands[2], operands[1], null)),
        Op.PoolGrad grad => Gradient(operands[1], X, Pool(grad.Of, operands[1])),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    private TensorType Linear(Op.Linear op, TensorType x, TensorType weight, TensorType? bias)
    {
        Shape w = Having(weight, Extent.Shared).Shape, result;
        if (op is Op.Conv(var window, var groups))
        {
            result = Slide(window, x.Shape).WithChannels(w[0]);
            bool splits = groups > 0 && x.Shape[0] % groups == 0 && w[0] % groups == 0;
            Require(splits, $"cannot split {x.Shape[0]} inputs and {w[0]} outputs into {groups} groups");
            var expected = new Shape(w[0], x.Shape[0] / groups, window.Y.Size, window.X.Size);
            Require(w == expected, $"has weights of shape {w}, but its input {x.Shape} needs {expected}");
        }
        else
        {
            Require(x.Shape.Count == 1, $"needs a flat input, but gets {x.Shape}");
            Require(w.Count == 2 && w[1] == x.Shape.Size, $"has weights of shape {w}, but gets {x.Shape.Size} inputs");
            result = new Shape(w[0]);
        }

        return PerChannel(Batched(x) with { Shape = result }, bias is null ? [] : [bias]);
    }

    private TensorType Pool(Op.Pool op, TensorType x)
    {
        Require(op is not Op.AvgPool { Divisor: < 0 }, $"has a negative divisor");
        bool blends = op is Op.AvgPool average && (average.Divisor != 1 || average.Window.Taps != 1);
        return Batched(x) with { Shape = Slide(op.Window, x.Shape), Kind = blends ? Blended(x.Kind) : x.Kind };
    }

    private Shape Slide(Window window, Shape x)
    {
        Require(x.Count == 3, $"needs an input of [channels, height, width], but gets {x}");
        void Check(string what, int value, int least) =>
            Limits.Check($"the window {what} of layer {name}", value, least, Limits.WindowExtent);
        foreach (WindowAxis axis in new[] { window.Y, window.X })
        {
            Check("size", axis.Size, least: 1);
            Check("stride", axis.Stride, least: 1);
            Check("dilation", axis.Dilation, least: 1);
            Check("padding", axis.PadBefore, least: 0);
            Check("padding", axis.PadAfter, least: 0);
        }

        long padded = ((long)x[1] + window.Y.PadBefore + window.Y.PadAfter) * ((long)x[2] + window.X.PadBefore + window.X.PadAfter);
        Limits.Check($"the padded input of layer {name}", padded, 1, Limits.TensorElements / x[0]);
        int height = window.Y.OutputLength(x[1]), width = window.X.OutputLength(x[2]);
        Require(height > 0 && width > 0, $"has a {window.Y.Span} x {window.X.Span} window, which does not fit its {x[1]} x {x[2]} input");
        return new Shape(x[0], height, width);
    }

    private TensorType Reshape(Shape shape)
    {
        Require(shape.Size == X.Shape.Size, $"cannot reshape {X.Shape} to {shape}");
        return Batched(X) with { Shape = shape };
    }

    private TensorType Transpose(IReadOnlyList<int> axes)
    {
        Require(axes.OrderBy(axis => axis).SequenceEqual(Enumerable.Range(0, X.Shape.Count)), $"must list each axis of {X.Shape} once");
        return Batched(X) with { Shape = new Shape(axes.Select(axis => X.Shape[axis])) };
    }

    private TensorType Concat()
    {
        foreach (TensorType part in operands)
        {
            bool fits = Batched(part).Shape.Skip(1).SequenceEqual(X.Shape.Skip(1));
            Require(fits, $"cannot join {X.Shape} and {part.Shape} along the channels");
        }

        int channels = (int)Math.Min(operands.Sum(part => (long)part.Shape.Channels), int.MaxValue);
        return new(X.Shape.WithChannels(channels), operands.Max(part => part.Kind), operands.Max(part => part.Extent));
    }

    private TensorType Slice(Op.Slice slice)
    {
        bool fits = slice.Start >= 0 && slice.Count > 0 && slice.Count <= X.Shape.Channels - slice.Start;
        Require(fits, $"takes channels that {X.Shape} does not have");
        return Batched(X) with { Shape = X.Shape.WithChannels(slice.Count) };
    }

    private TensorType Add()
    {
        foreach (TensorType term in operands)
            Require(term.Shape == X.Shape, $"cannot add {X.Shape} and {term.Shape}");
        return Elementwise(Blended(operands.Max(term => term.Kind)));
    }

    private TensorType Neuron(NeuronModel model)
    {
        Batched(X);
        foreach (TensorType parameter in operands.Skip(1))
            Having(parameter, Extent.Shared);
        return Elementwise(model.EmitsSpikes ? Kind.Spikes : Kind.Dense) with { Extent = Extent.Varying };
    }

    private TensorType Dropout(float rate)
    {
        Require(rate is >= 0 and < 1, $"has the rate {rate}, which must be at least 0 and less than 1");
        return Batched(X) with { Kind = Blended(X.Kind) };
    }

    private TensorType Shifted(Shape shape)
    {
        Require(X.Shape == shape, $"carries {shape} from step to step, but is fed {X.Shape}");
        return Having(X, Extent.Varying);
    }

    private TensorType Elementwise(Kind kind)
    {
        Extent extent = operands.Max(operand => operand.Extent);
        Shape shape = operands.Where(operand => operand.Extent == extent).Select(operand => operand.Shape)
            .OrderByDescending(candidate => candidate.Size).ThenByDescending(candidate => candidate.Count).First();
        foreach (TensorType operand in operands)
        {
            bool broadcasts = operand is { Extent: Extent.Shared, Shape: [int length] } && (length == 1 || length == shape.Channels);
            Require(operand.Shape == shape || broadcasts, $"cannot combine {shape} and {operand.Shape}");
        }

        return new(shape, extent == Extent.Shared ? Kind.Dense : kind, extent);
    }

    private TensorType PerChannel(TensorType x, IEnumerable<TensorType> parameters)
    {
        foreach (TensorType parameter in parameters)
        {
            bool fits = Having(parameter, Extent.Shared).Shape == new Shape(x.Shape.Channels);
            Require(fits, $"has {x.Shape.Channels} channels, but a parameter of shape {parameter.Shape}");
        }

        return x with { Kind = Kind.Dense };
    }

    private TensorType Gradient(TensorType of, TensorType incoming, TensorType result)
    {
        Require(incoming.Shape == result.Shape && incoming.Extent == result.Extent, $"gets the gradient {incoming} for the value {result}");
        return Gradient(of);
    }

    private static TensorType Gradient(TensorType of) => of with { Kind = Kind.Dense };

    private static Kind Blended(Kind kind) => kind == Kind.Spikes ? Kind.Sparse : kind;

    private TensorType Batched(TensorType type)
    {
        Require(type.Extent != Extent.Shared, $"needs a value for each sample, but gets a parameter");
        return type;
    }

    private TensorType Having(TensorType type, Extent extent)
    {
        Require(type.Extent == extent, $"needs a {Keywords.Of(extent)} operand, but gets {type}");
        return type;
    }

    private void Require(bool condition, FormattableString fault)
    {
        if (!condition)
            throw Catalog.BadOperands.With(name, FormattableString.Invariant(fault)).ToException();
    }
}

using SnnCompiler.IR;
using static SnnCompiler.Backends.Cpu.Product;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A convolution and its gradients as matrix products over its patches, which tables of offsets pick from a staged copy.</summary>
internal sealed class PatchProducts(LinearLayer layer) : IProducts
{
    private const int ChunkPixels = 256;

    private readonly Program program = layer.Program;

    public Cost ForwardCost => Cost.OfProduct;

    public Cost WeightGradCost => Cost.OfProduct;

    public void Forward(ForwardTarget target)
    {
        (Staging stage, Axis positions, Axis taps) = Patches();
        var product = new Product(
            new View("staged", positions, taps), new Rows(layer.Weight.Field, layer.Pitch), new Rows("bias"),
            new Rows(layer.Frames.At(target.Result), layer.OutputPitch), layer.Columns);
        program.Run(layer.Hint("product"), $"{layer.Name} as a dense product.", (code, _) =>
        {
            code.Line(target.Declare);
            Multiply(code, stage, layer.Channels, product);
        });
    }

    public void InputGrad(Value result)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        int columns = Layout.Pad(layer.Channels), depth = layer.Window.Taps * layer.Pitch;
        Rows weights = TransposedWeights.Emit(layer, depth);
        var stage = Staging.OfGradient(layer, layer.Pitch, _ => ChunkPixels / layer.Pixels);
        long down = (long)stage.Width * layer.Pitch, lastTap = ((y.Span - 1) * down) + ((x.Span - 1) * layer.Pitch);
        string taps = program.Source.Offsets(
            "flipped taps", [y.Size, x.Size, layer.Pitch], [-y.Dilation * down, -(long)x.Dilation * layer.Pitch, 1], lastTap);
        var positions = new Axis(stage.Positions(layer.Height, layer.Width, 1, 1), $"count * {layer.Pixels}");
        var product = new Product(
            new View("staged", positions, new Axis(taps, depth)), weights, new Rows(program.Memory.Zeros(columns)),
            new Rows(layer.Frames.At(result), layer.Pixels == 1 ? layer.Frames.Stride(result) : columns), columns);
        string summary = $"{layer.Name}: the gradient of the whole input, as a dense product.";
        program.Run(layer.Hint("input product"), summary, (code, _) => Multiply(code, stage, layer.Columns, product));
    }

    public void WeightGrad(WeightGradient gradient)
    {
        (Staging stage, Axis positions, Axis taps) = Patches();
        var sums = new Rows("gradient", layer.Pitch);
        var d = new Rows(layer.Frames.At(layer.Y), layer.OutputPitch);
        program.Run(layer.Hint("weight product"), $"{layer.Name}: the gradient of the weights, as a dense product.", (code, _) =>
        {
            gradient.DeclarePart(code);
            Multiply(code, stage, layer.Channels, new Product(new View("staged", taps, positions), d, sums, sums, layer.Columns));
        });
    }

    private static void Multiply(CodeWriter code, Staging stage, int channels, Product product)
    {
        using (stage.ForEachChunk(code))
        {
            stage.Copy(code, "0", $"{channels}");
            code.Line(product.Call);
        }
    }

    /// <summary>The patches of a chunk as a matrix: one axis for the output positions, and one for the channels and taps.</summary>
    private (Staging Stage, Axis Positions, Axis Taps) Patches()
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        var stage = Staging.OfInput(layer, program.AsFloats(layer.Node, layer.X), _ => ChunkPixels / layer.OutputPixels);
        string positions = stage.Positions(layer.OutputHeight, layer.OutputWidth, y.Stride, x.Stride);
        long[] strides = [1, (long)y.Dilation * stage.Width * stage.Pitch, (long)x.Dilation * stage.Pitch];
        string taps = program.Source.Offsets("tap offsets", [layer.Channels, y.Size, x.Size], strides);
        return (stage, new Axis(positions, $"count * {layer.OutputPixels}"), new Axis(taps, layer.Rows));
    }
}

using static SnnCompiler.Backends.Cpu.Product;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A dense layer and its gradients as matrix products. Spikes are not multiplied, but pick sums of weights from tables.</summary>
internal sealed class DenseProducts(LinearLayer layer) : IProducts
{
    // The rows of the weights' gradient that are finished together: two tiles of the matrix product, or a word of spikes.
    private const int ProductRows = 12, TableRows = 64;

    private readonly Program program = layer.Program;
    private readonly Frames frames = layer.Frames;

    public Cost ForwardCost => layer.X.IsBits ? new(0.25, EachFrame: 0.2, Once: 5) : Cost.OfProduct;

    public Cost WeightGradCost => layer.X.IsBits ? new(0.25, EachFrame: 0.3, Once: 8) : Cost.OfProduct;

    private string Method => layer.X.IsBits ? "by tables" : "as a dense product";

    private Rows Zeros => new(program.Memory.Zeros(Math.Max(layer.Columns, layer.Channels)));

    /// <summary>Declares a worker's frames and inputs, of which it has all of one and a share of the other.</summary>
    private string[] Part => layer.SplitsInputs
        ? [$"int first = 0, end = {frames.Count};", .. layer.ShareInputs()]
        : [frames.Share, $"int firstInput = 0, endInput = {layer.Rows};"];

    private string Spikes => $"new SpikeProducts({FirstFrame(layer.X)}, {frames.Stride(layer.X)}, end - first)";

    public void Forward(ForwardTarget target)
    {
        var result = new Rows(FirstFrame(target.Result), layer.OutputPitch);
        string Multiply() => new Product(
            new View($"{frames.Start(layer.X)} + firstInput", OwnFrames(layer.X), new Axis(Units(layer.Rows), "endInput - firstInput")),
            new Rows($"{layer.Weight.Field} + firstInput * {layer.Pitch}", layer.Pitch), new Rows("bias"), result, layer.Columns).Call;
        string weights = $"{layer.Weight.Field}, {layer.Pitch}";
        string call = layer.X.IsBits
            ? $"{Spikes}.Forward(firstInput, endInput, {weights}, bias, {result.Place}, {result.Pitch}, {layer.Columns});"
            : Multiply();
        program.Run(layer.Hint("product"), $"{layer.Name} {Method}.", (code, _) => code.Lines([target.Declare, .. Part, call]));
    }

    public void InputGrad(Value result)
    {
        int depth = layer.Weight.Layout.Channels;
        Rows weights = TransposedWeights.Emit(layer, depth);
        var product = new Product(
            new View(frames.Start(layer.Y), OwnFrames(layer.Y), new Axis(Units(depth), depth)),
            weights with { Place = $"{weights.Place} + firstInput" }, Zeros,
            new Rows($"{FirstFrame(result)} + firstInput", frames.Stride(result)), "endInput - firstInput");
        string summary = $"{layer.Name}: the gradient of the whole input, as a dense product.";
        program.Run(layer.Hint("input product"), summary, (code, _) => code.Lines([.. Part, product.Call]));
    }

    public void WeightGrad(WeightGradient gradient)
    {
        int block = !layer.SplitsInputs ? layer.Rows : layer.X.IsBits ? TableRows : ProductRows;
        string? own = gradient.Parameter is null ? null : layer.PerWorker("float", "rows", (long)block * layer.Pitch);
        var d = new Rows(FirstFrame(layer.Y), layer.Y.Row);
        string Multiply() => new Product(
            new View(layer.X.Field, new Axis($"{Units(layer.Rows)} + row", "count"), OwnFrames(layer.X)),
            d, Zeros, new Rows("gradient", layer.Pitch), layer.Columns).Call;
        string call = layer.X.IsBits
            ? $"{Spikes}.WeightGrad(row, row + count, {d.Place}, {d.Pitch}, gradient, {layer.Pitch}, {layer.Columns});"
            : Multiply();
        program.Run(layer.Hint("weight product"), $"{layer.Name}: the gradient of the weights, {Method}.", (code, _) =>
        {
            code.Lines(Part);
            using IDisposable? blocks = code.Block($"for (int row = firstInput; row < endInput; row += {block})");
            code.Lines([$"int count = Math.Min({block}, endInput - row);", gradient.DeclareRows($"row * {layer.Pitch}", own), call]);
            gradient.Update(code, $"row * {layer.Pitch}", "gradient", $"count * {layer.Pitch}");
        });
    }

    private string FirstFrame(Value value) => frames.At(value, "(nint)first");

    private string Units(int count) => program.Source.Offsets("unit offsets", [count], [1]);

    private Axis OwnFrames(Value value) =>
        new($"{program.Source.Offsets("frame offsets", [frames.Capacity], [frames.Stride(value)])} + first", "end - first");
}

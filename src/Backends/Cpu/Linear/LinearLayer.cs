using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The geometry of a weighted sum. A dense layer is a 1 x 1 convolution of one position, whose channels are all the places of its input.
/// </summary>
internal sealed class LinearLayer
{
    private const int ListedPixels = 256, ListedElements = 1 << 20;

    public LinearLayer(Program program, Node node, Op.Linear op, string x, string weight, string y)
    {
        (Program, Node, X, Weight, Y) = (program, node, program[x], program[weight], program[y]);
        Frames = new Frames(program, X);
        IsDense = op is Op.Dense;
        Window = op is Op.Conv conv ? conv.Window : Window.Square(1);
        (Channels, Height, Width, InputPitch) = IsDense
            ? (X.Layout.Length, 1, 1, X.Layout.Length)
            : (X.Type.Shape[0], X.Type.Shape[1], X.Type.Shape[2], X.Layout.Pitch);
        (OutputHeight, OutputWidth) = IsDense ? (1, 1) : (Y.Type.Shape[1], Y.Type.Shape[2]);
    }

    public Program Program { get; }

    /// <summary>The node that the kernel is named after.</summary>
    public Node Node { get; }

    public string Name => Names.Value(Node.Name);

    public Value X { get; }

    public Value Weight { get; }

    /// <summary>The result, or in the backward pass its gradient.</summary>
    public Value Y { get; }

    public Frames Frames { get; }

    public bool IsDense { get; }

    public Window Window { get; }

    public int Channels { get; }

    public int Height { get; }

    public int Width { get; }

    public int InputPitch { get; }

    public int OutputHeight { get; }

    public int OutputWidth { get; }

    public int Pixels => Height * Width;

    public int OutputPixels => OutputHeight * OutputWidth;

    /// <summary>The outputs at one position, with their padding.</summary>
    public int Columns => Weight.Layout.Width;

    /// <summary>The vectors of weights that one input feeds.</summary>
    public double VectorsOfAnInput => (double)Columns / Layout.Line * Window.Taps;

    /// <summary>The floats from one row of weights to the next.</summary>
    public int Pitch => Weight.Layout.Pitch;

    public int Rows => Weight.Layout.Pixels;

    /// <summary>The floats from the outputs at one position to those at the next, which may be in the next frame.</summary>
    public long OutputPitch => OutputPixels == 1 ? Frames.Stride(Y) : Y.Layout.Pitch;

    /// <summary>How many of its own frames a worker lists the events of at a time, in the forward pass.</summary>
    public int ListedFrames => Math.Max(1, Math.Min(ListedPixels / OutputPixels, ListedElements / X.Layout.Length));

    /// <summary>The multiply-adds for one frame if nothing is skipped.</summary>
    public long DenseWork => (long)OutputPixels * Weight.Type.Shape.Size;

    /// <summary>
    /// Whether the weights are so large that workers split the inputs, and not the samples. Each then reads and updates one contiguous
    /// part of the weights, which never moves to another core. Columns would not do: prefetchers run on into the other half of a row.
    /// </summary>
    public bool SplitsInputs => IsDense && IsLarge(Weight.Layout);

    /// <summary>Whether a layer that splits its inputs reads a value, so that every core holds a copy of it.</summary>
    public static bool IsReadByAll(Program program, string value) => program.Graph.UsersOf(value).Any(user =>
        user.Op is Op.Dense or Op.WeightGrad(Op.Dense) or Op.InputGrad(Op.Dense, _)
        && user.Operands[0] == value && IsLarge(program[user.Operands[1]].Layout));

    public string Hint(string part) => Program.Hint(Node, part);

    /// <summary>Declares <c>firstInput</c> and <c>endInput</c> for a worker's range of words, an even share unless given.</summary>
    public string[] ShareInputs(string? words = null) =>
    [
        $"(int firstWord, int endWord) = {words ?? $"worker.Share({X.Words})"};",
        $"int firstInput = firstWord * 64, endInput = Math.Max(firstInput, Math.Min(endWord * 64, {Rows}));",
    ];

    /// <summary>Declares a cursor to memory that the worker has to itself.</summary>
    public string Scratch(string type, string name, object count, bool fillsUp = false) =>
        $"Cursor<{type}> {name} = {PerWorker(type, name, count, fillsUp)}[worker.Index];";

    public string PerWorker(string type, string part, object count, bool fillsUp = false) =>
        Program.Source.PerWorker(type, Hint(part), count, fillsUp);

    private static bool IsLarge(Layout weight) => weight.Pixels >= 256 && weight.Length >= 1 << 15;
}

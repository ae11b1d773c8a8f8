namespace SnnCompiler.IR;

/// <summary>How a convolution or a pool slides along one axis.</summary>
internal sealed record WindowAxis(int Size, int Stride = 1, int PadBefore = 0, int PadAfter = 0, int Dilation = 1)
{
    /// <summary>The distance from the first tap to the last, both included.</summary>
    public long Span => ((Size - 1L) * Dilation) + 1;

    /// <summary>The number of places for the window, rounded down; 0 if it does not fit.</summary>
    public int OutputLength(int inputLength)
    {
        long room = (long)inputLength + PadBefore + PadAfter - Span;
        return room < 0 ? 0 : (int)(room / Stride) + 1;
    }

    /// <summary>The input position that a tap reads, which may lie in the padding.</summary>
    public int Source(int output, int tap) => (output * Stride) - PadBefore + (tap * Dilation);
}

internal sealed record Window(WindowAxis Y, WindowAxis X)
{
    public int Taps => Y.Size * X.Size;

    public bool HasPadding => Y.PadBefore != 0 || Y.PadAfter != 0 || X.PadBefore != 0 || X.PadAfter != 0;

    public static Window Square(int size, int stride = 1, int padding = 0, int dilation = 1)
    {
        var axis = new WindowAxis(size, stride, padding, padding, dilation);
        return new Window(axis, axis);
    }

    /// <summary>The window of global pooling.</summary>
    public static Window Covering(Shape image) => new(new WindowAxis(image[1]), new WindowAxis(image[2]));
}

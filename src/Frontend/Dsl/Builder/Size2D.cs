namespace SnnCompiler;

/// <summary>A length along each axis of an image. Write <c>3</c> for both, or <c>(1, 3)</c> for the height and the width.</summary>
public readonly struct Size2D
{
    private Size2D(int height, int width) => (Height, Width) = (height, width);

    internal int Height { get; }

    internal int Width { get; }

    /// <summary>The same length along both axes.</summary>
    public static implicit operator Size2D(int side) => new(side, side);

    /// <summary>A height and a width.</summary>
    public static implicit operator Size2D((int Height, int Width) sides) => new(sides.Height, sides.Width);
}

namespace SnnCompiler;

/// <summary>What a network can be compiled for.</summary>
public enum Backend
{
    /// <summary>C# that needs only the SnnCompiler package, and its weights.</summary>
    Cpu,

    /// <summary>A mapping for the ANP-I chip, and its weight images.</summary>
    AnpI,

    /// <summary>An ONNX file of standard operators.</summary>
    Onnx,

    /// <summary>A NIR file.</summary>
    Nir,
}

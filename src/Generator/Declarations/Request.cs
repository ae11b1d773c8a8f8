using SnnCompiler.IR;

namespace SnnCompiler.Generator;

/// <summary>The class that becomes a network.</summary>
/// <param name="FullName">Its name in metadata, which no other class of the assembly has.</param>
/// <param name="Name">Its own name, escaped if it is a keyword.</param>
/// <param name="Namespace">Its namespace, or nothing for the global one.</param>
/// <param name="Headers">A line such as <c>partial class Net</c> for each type around it, and then for itself.</param>
internal sealed record HostClass(string FullName, string Name, string Namespace, string Headers);

/// <summary>All that a class's code depends on, but for model files. It holds no place, so moving the class regenerates nothing.</summary>
/// <param name="Host">The class.</param>
/// <param name="Model">The attribute's argument.</param>
internal sealed record Request(HostClass Host, string Model)
{
    /// <summary>The IR text, where <see cref="Model"/> names a definition in the DSL.</summary>
    public string? Definition { get; init; }

    public int? TimeSteps { get; init; }

    public Rule? Rule { get; init; }

    public SampleKind? Input { get; init; }

    public bool Aft { get; init; } = true;

    public bool InferenceOnly { get; init; }
}

/// <summary>One use of the attribute: a request or the reason why there is none, and the place of the attribute's argument.</summary>
internal sealed record Declaration(Request? Request, Fault? Fault, Site Site);

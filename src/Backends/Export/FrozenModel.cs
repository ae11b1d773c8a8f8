using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.Export;

/// <summary>A model as a file for inference wants it: norms folded away, and every shared value computed.</summary>
internal sealed class FrozenModel
{
    private readonly Interpreter shared;

    public FrozenModel(Model model)
    {
        Model folded = FoldNorm.Run(model);
        Graph = folded.Graph;

        shared = Interpreter.RunShared(folded);
    }

    public Graph Graph { get; }

    public float[] this[string node] => shared[node];

    /// <summary>A shared operand's value for each element of the layer that reads it.</summary>
    public float[] Broadcast(string operand, Shape layer) => new Frame(shared[operand], 0, Graph[operand].Shape).BroadcastTo(layer);
}

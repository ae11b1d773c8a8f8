namespace SnnCompiler.IR;

/// <summary>The operations that treat each element on its own.</summary>
internal static class ElementOps
{
    public static void Map(Op.Map op, Frame[] operands, Frame result)
    {
        var scope = new Scope();
        for (int i = 0; i < result.Shape.Size; i++)
        {
            scope.Load(op.Variables, operands, i, result.Shape);
            result[i] = scope.Evaluate(op.Body);
        }
    }

    public static void Scan(Op.Scan op, Tensor[] operands, Tensor result, int sample, int steps)
    {
        Scope[] scopes = [.. Enumerable.Range(0, steps).Select(_ => new Scope())];
        Frame[][] frames = [.. Enumerable.Range(0, steps).Select(step => operands.Select(operand => operand.At(sample, step)).ToArray())];
        for (int i = 0; i < result.Shape.Size; i++)
        {
            for (int step = 0; step < steps; step++)
            {
                scopes[step].Load(op.Variables, frames[step], i, result.Shape);
                Step(op.Forward, scopes[step], scopes.ElementAtOrDefault(step - 1));
            }

            for (int step = steps - 1; step >= 0; step--)
            {
                Step(op.Reverse, scopes[step], scopes.ElementAtOrDefault(step + 1));
                result.At(sample, step)[i] = scopes[step].Evaluate(op.Result);
            }
        }
    }

    /// <summary>A hash of the element's place, so that a mask does not depend on layouts, threads or processes.</summary>
    public static void Bernoulli(Op.Bernoulli op, ulong seed, int sample, Frame result)
    {
        ulong key = Mix(Mix(seed + (ulong)op.Stream) + (ulong)sample);
        for (int i = 0; i < result.Shape.Size; i++)
            result[i] = Mix(key + (ulong)i) >> 40 < op.Keep * (1 << 24) ? 1 : 0;
    }

    // SplitMix64.
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private static void Step(Recurrence recurrence, Scope scope, Scope? before)
    {
        foreach (Assignment state in recurrence.States)
            scope[state.Variable] = before?.Evaluate(state.Value) ?? 0;
        scope.Assign(recurrence.Steps);
    }
}

using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>A neuron of the IR takes one current. Several inputs can share it if the neuron only ever reads their sum.</summary>
internal static class CurrentSum
{
    public static string Variable(int input) => input == 0 ? NeuronModel.Current : $"{NeuronModel.Current}{Numbers.Format(input + 1)}";

    /// <summary>The neuron on one current, and the sign with which each input goes into that. Null if the inputs act apart.</summary>
    public static (NeuronModel Model, int[] Signs)? Merge(NeuronModel model, int inputs)
    {
        if (inputs < 2)
            return (model, [1]);

        string[] names = [.. Enumerable.Range(0, inputs).Select(Variable)];
        IEnumerable<Expr> expressions = model.Update.Concat(model.Reset).Select(step => step.Value).Append(model.Output)
            .Append(model.Fire?.Condition ?? 0);
        int[][] uses = [.. expressions.SelectMany(Sums)
            .Select(sum => names.Select(name => sum.Where(term => term.Value == Expr.Var(name)).Sum(term => term.Sign)).ToArray())
            .Where(counts => counts.Any(count => count != 0))];
        if (uses.Length == 0)
            return null;

        int[] signs = [.. uses[0].Select(count => count * uses[0][0])];
        if (signs.Any(sign => Math.Abs(sign) != 1) || !uses.All(use => use.SequenceEqual(signs.Select(sign => sign * use[0]))))
            return null;

        Expr Merged(Expr expr) => expr.Substitute(name => names.Skip(1).Contains(name) ? (Expr)0 : null).Simplify();
        Firing? fire = model.Fire is { } old ? new Firing(Merged(old.Potential), Merged(old.Threshold), old.Strict) : null;
        (Assignment[] update, Assignment[] reset) = (model.Update.Transform(Merged), model.Reset.Transform(Merged));
        return (model with { Update = update, Fire = fire, Reset = reset, Output = Merged(model.Output) }, signs);
    }

    /// <summary>The terms of each sum in an expression. Anything that is not a sum counts as a sum of one term.</summary>
    private static IEnumerable<(Expr Value, int Sign)[]> Sums(Expr expr)
    {
        (Expr Value, int Sign)[] terms = [.. Terms(expr, 1)];
        return terms.SelectMany(term => term.Value.Children()).SelectMany(Sums).Prepend(terms);
    }

    private static IEnumerable<(Expr, int)> Terms(Expr expr, int sign) => expr switch
    {
        Expr.Binary(BinaryOp.Add, var a, var b) => [.. Terms(a, sign), .. Terms(b, sign)],
        Expr.Binary(BinaryOp.Subtract, var a, var b) => [.. Terms(a, sign), .. Terms(b, -sign)],
        _ => [(expr, sign)],
    };
}

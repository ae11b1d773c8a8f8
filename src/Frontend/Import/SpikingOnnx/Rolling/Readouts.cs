using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>A term that runs over time, and what a file gives of it.</summary>
internal sealed record Series(Term Term, int Steps, Readout Readout);

/// <summary>
/// Finds the series behind an output that has no time axis: a sum or a mean over the steps, or the last step, and layers after it.
/// </summary>
/// <param name="pool">Where terms come from.</param>
/// <param name="steps">The number of steps, unless only the output can show it.</param>
internal sealed class Readouts(TermPool pool, int? steps)
{
    private const int ComparedDepth = 6;

    public Series? Find(Term output)
    {
        List<Term> head = [];
        for (Term term = output; ; term = term.Operands.First(operand => !operand.IsFixed))
        {
            if ((Stated(term) ?? Summed(term) ?? LastOfMany(term)) is { } series)
                return Apply(head, term, series);
            if (term.Operands.Count(operand => !operand.IsFixed) != 1)
                return steps is null or 1 ? new Series(output, 1, Readout.LastStep) : null;
            head.Add(term);
        }
    }

    private static bool IsAffine(Term term) => term.Form switch
    {
        Form.Layer(var op, _) => op is not Op.MaxPool,
        Form.Binary(BinaryOp.Divide) => term.Operands[1].IsFixed,
        _ => term.Form is Form.Unary(UnaryOp.Negate) or Form.Binary(BinaryOp.Add or BinaryOp.Subtract or BinaryOp.Multiply),
    };

    /// <summary>Whether two terms have the same form near their tops. A constant may stand for anything, as a folded state does.</summary>
    private static bool Resemble(Term later, Term earlier, int depth) =>
        later.IsFixed ? later.Form == earlier.Form
        : later.Form is Form.At ? earlier.Form is Form.At || earlier.IsFixed
        : depth == 0 || earlier.IsFixed
            || (later.Form == earlier.Form
                && later.Operands.Zip(earlier.Operands).All(pair => Resemble(pair.First, pair.Second, depth - 1)));

    private Series? Stated(Term term) => (term.Form, term.Operands) switch
    {
        (Form.Over(var readout), [var series]) => new(series, steps ?? 1, readout),
        (Form.At(var step), [{ Form: Form.Binary(BinaryOp.Add), Operands: [{ Initial.Values: [0] } total, var added] } sum])
            when step == steps - 1 && total.Next == sum && !added.Reach(part => part.Sources).Contains(total) =>
                new(added, step + 1, Readout.Sum),
        (Form.At(var step), [var series]) when step == steps - 1 => new(series, step + 1, Readout.LastStep),
        _ => null,
    };

    private Series? Summed(Term term)
    {
        static bool IsTotal(Term part) => part.Form is Form.Binary(BinaryOp.Add) && part.Operands.All(added => added.Values is null or [0]);

        // The running total starts as zero, or as the first step's result.
        List<Term> summands = [];
        for (Term? total = term; total is not null;)
        {
            bool splits = IsTotal(total) && (summands.Count + 1 != steps || total.Operands.Any(part => part.IsFixed));
            Term[] parts = splits ? [.. total.Operands.Where(part => !part.IsFixed).OrderBy(part => !IsTotal(part))] : [total];
            summands.Add(parts[^1]);
            total = parts.Length > 1 ? parts[0] : null;
        }

        return Rolled([.. summands.OrderBy(summand => summand.Id)], Readout.Sum);
    }

    private Series? LastOfMany(Term term)
    {
        List<Term> results = [term];
        foreach (Term earlier in term.Reach(part => part.Form is Form.At ? [] : part.Operands).OrderByDescending(part => part.Id).Skip(1))
        {
            if (!earlier.IsFixed && earlier.Shape.Size == term.Shape.Size && Resemble(results[^1], earlier, ComparedDepth))
                results.Add(earlier);
        }

        results.Reverse();
        return Rolled(results, Readout.LastStep);
    }

    private Series? Rolled(List<Term> results, Readout readout) =>
        results.Count > 1 && results.Count == (steps ?? results.Count) && Reroller.Roll(pool, results) is { } series
            ? new(series, results.Count, readout)
            : null;

    /// <summary>Applies the layers after the readout at every step. That is the same after a mean only if they are affine.</summary>
    private Series? Apply(List<Term> head, Term readout, Series series)
    {
        if (head.Count == 0)
            return series;
        if (series.Readout == Readout.Sum)
        {
            bool divides = head[^1] is { Form: Form.Binary(BinaryOp.Divide), Operands: [_, { Values: [var divisor] }] }
                && divisor == series.Steps;
            Term scaled = pool.Binary(BinaryOp.Multiply, series.Term, pool.Scalar(divides ? 1 : series.Steps));
            series = series with { Readout = Readout.Mean, Term = scaled };
            readout = divides ? head[^1] : readout;
        }

        return series.Readout == Readout.Mean && !head.All(IsAffine) ? null
            : series with { Term = pool.Substitute(head[0], term => term == readout ? series.Term : null) };
    }
}

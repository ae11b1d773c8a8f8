namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Follows the batch and time axes through a reshape, which may split or merge them but must keep them apart from the features.
/// </summary>
internal static class Reshaping
{
    public static Traced Apply(TraceContext context, Call call, Traced x, int[] dims)
    {
        if (dims.SequenceEqual(x.Dims))
            return x;

        List<(Role Role, int Length)> runs = Runs(context, x);
        var roles = new Role[dims.Length];
        foreach ((int axis, int length) in dims.Index().Where(axis => axis.Item != 1))
        {
            (roles[axis], int taken) = runs switch
            {
                [(Role.Feature, var left), ..] when left % length == 0 => (Role.Feature, left == length ? 1 : 0),
                [var run, ..] when run.Length == length => (run.Role, 1),
                [(not Role.Feature, _) outer, (not Role.Feature, _) inner, ..] when outer.Length * inner.Length == length =>
                    (outer.Role == Role.Time ? Role.TimeThenBatch : Role.BatchThenTime, 2),
                _ => throw TraceContext.Fault(call,
                    $"reshapes {Dims.Format(x.Dims)} to {Dims.Format(dims)}, which mixes steps or samples with features"),
            };
            if (taken == 0)
                runs[0] = (Role.Feature, runs[0].Length / length);
            runs.RemoveRange(0, taken);
        }

        return new Traced(x.Term, dims, roles);
    }

    /// <summary>The axes longer than 1, with merged ones split, and neighbouring features joined.</summary>
    private static List<(Role Role, int Length)> Runs(TraceContext context, Traced x)
    {
        List<(Role Role, int Length)> runs = [];
        foreach ((Role role, int length) in x.Roles.Zip(x.Dims).Where(axis => axis.Second != 1))
        {
            (Role, int) batch = (Role.Batch, context.Batch), time = (Role.Time, length / context.Batch);
            if (role == Role.Feature && runs is [.., (Role.Feature, var before)])
                runs[^1] = (role, before * length);
            else
                runs.AddRange(role == Role.TimeThenBatch ? [time, batch] : role == Role.BatchThenTime ? [batch, time] : [(role, length)]);
        }

        return runs;
    }
}

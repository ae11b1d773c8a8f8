using System.Diagnostics;
using System.Globalization;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The ranks of an MPI job. Disposing waits for all, so a rank that fails alone must <see cref="Abort"/> instead.</summary>
internal sealed class MpiCollective : ICollective, IDisposable
{
    private readonly nint world = OpenMpi.World, single = OpenMpi.Single, sum = OpenMpi.Sum;

    private MpiCollective()
    {
        Check("MPI_Init_thread", OpenMpi.Init(0, 0, OpenMpi.ThreadSerialized, out _));
        Check("MPI_Comm_rank", OpenMpi.Rank(world, out int rank));
        Check("MPI_Comm_size", OpenMpi.Size(world, out int ranks));
        Check("MPI_Comm_split_type", OpenMpi.Split(world, OpenMpi.SplitShared, rank, OpenMpi.NoInfo, out nint machine));
        Check("MPI_Comm_size", OpenMpi.Size(machine, out int localRanks));
        (Rank, Ranks, LocalRanks) = (rank, ranks, localRanks);
    }

    public int Rank { get; }

    public int Ranks { get; }

    /// <summary>The number of ranks on this machine, which share its cores.</summary>
    public int LocalRanks { get; }

    /// <summary>The size of all that this rank has given to <see cref="Sum"/>.</summary>
    public long BytesSummed { get; private set; }

    /// <summary>The time spent in <see cref="Sum"/>, waiting for slower ranks included.</summary>
    public TimeSpan TimeSumming { get; private set; }

    /// <summary>Joins the job if a launcher started this process. Otherwise it gives null, and MPI is never loaded.</summary>
    public static MpiCollective? Join()
    {
        // Open MPI's mpirun sets the first, MPICH's the second, and Slurm's srun --mpi=pmix the third.
        int? launched = Number("OMPI_COMM_WORLD_SIZE") ?? (Number("PMI_SIZE") is > 1 and int size ? size : null);
        if ((launched ?? Number("PMIX_RANK")) is null)
            return null;

        // mpirun passes output through a pseudo-terminal, to which .NET would write keypad codes in front of the JSON.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        OpenMpi.Load();
        var job = new MpiCollective();
        if (launched is null || launched == job.Ranks)
            return job;

        // Each rank would train alone, and all would write to one folder.
        job.Dispose();
        throw Catalog.WrongMpiLauncher.With(launched, job.Ranks).ToException();

        static int? Number(string name) =>
            int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    public void Sum(Span<float> values)
    {
        long start = Stopwatch.GetTimestamp();
        Check("MPI_Allreduce", OpenMpi.AllReduce(OpenMpi.InPlace, values, values.Length, single, sum, world));
        BytesSummed += (long)values.Length * sizeof(float);
        TimeSumming += Stopwatch.GetElapsedTime(start);
    }

    /// <summary>Ends every rank at once, and the job with <paramref name="exitCode"/>.</summary>
    public void Abort(int exitCode) => Check("MPI_Abort", OpenMpi.Abort(world, exitCode));

    public void Dispose() => Check("MPI_Finalize", OpenMpi.Finish());

    private static void Check(string call, int code)
    {
        if (code != 0)
            throw Catalog.MpiFailed.With(call, code).ToException();
    }
}

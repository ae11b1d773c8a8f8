using System.Runtime.InteropServices;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The few calls of Open MPI's C interface that training needs. Its handles are the addresses of objects in the library.</summary>
internal static partial class OpenMpi
{
    /// <summary>As the buffer to send: take the values from the buffer that receives.</summary>
    public const nint InPlace = 1;

    /// <summary>Any thread may call, but only one at a time.</summary>
    public const int ThreadSerialized = 2;

    /// <summary>Splits a communicator into the ranks of each machine.</summary>
    public const int SplitShared = 0;

    private const string Library = "mpi";

    private static nint library;

    public static nint World => Handle("ompi_mpi_comm_world");

    public static nint Single => Handle("ompi_mpi_float");

    public static nint Sum => Handle("ompi_mpi_op_sum");

    public static nint NoInfo => Handle("ompi_mpi_info_null");

    /// <summary>Loads the library. Without the development package there is no libmpi.so, so the versioned name comes first.</summary>
    public static void Load()
    {
        string[] names = Environment.GetEnvironmentVariable("SNNC_MPI_LIBRARY") is { Length: > 0 } given
            ? [given]
            : ["libmpi.so.40", "libmpi.so", "libmpi.40.dylib", "/opt/homebrew/lib/libmpi.dylib"];
        static bool TryLoad(string name) =>
            NativeLibrary.TryLoad(name, out library) && NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _);
        if (!names.Any(TryLoad))
            throw Catalog.NoMpiLibrary.With(string.Join(" or ", names)).ToException();
        NativeLibrary.SetDllImportResolver(typeof(OpenMpi).Assembly, (name, _, _) => name == Library ? library : 0);
    }

    [LibraryImport(Library, EntryPoint = "MPI_Init_thread")]
    public static partial int Init(nint argumentCount, nint arguments, int required, out int provided);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_rank")]
    public static partial int Rank(nint communicator, out int rank);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_size")]
    public static partial int Size(nint communicator, out int size);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_split_type")]
    public static partial int Split(nint communicator, int type, int key, nint info, out nint part);

    [LibraryImport(Library, EntryPoint = "MPI_Allreduce")]
    public static partial int AllReduce(nint sent, Span<float> received, int count, nint type, nint operation, nint communicator);

    [LibraryImport(Library, EntryPoint = "MPI_Abort")]
    public static partial int Abort(nint communicator, int exitCode);

    [LibraryImport(Library, EntryPoint = "MPI_Finalize")]
    public static partial int Finish();

    private static nint Handle(string symbol) => NativeLibrary.GetExport(library, symbol);
}

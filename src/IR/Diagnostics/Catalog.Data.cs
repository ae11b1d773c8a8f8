namespace SnnCompiler.IR;

// SNN40xx: data, whose readers word the cause and the remedy themselves. SNN41xx: MPI.
internal static partial class Catalog
{
    public static readonly DiagnosticKind DataNotFound = Error("SNN4001", "The data does not exist", "{0}");

    public static readonly DiagnosticKind UnknownDataFormat = Error("SNN4002", "The data has an unknown format", "{0}");

    public static readonly DiagnosticKind DamagedData = Error("SNN4003", "A data file is cut short or damaged", "{0}");

    public static readonly DiagnosticKind IncompleteData = Error("SNN4004", "The data lacks samples, labels or a split", "{0}");

    public static readonly DiagnosticKind AmbiguousData = Error("SNN4005", "The data can be read in more than one way", "{0}");

    public static readonly DiagnosticKind BadDataValue = Error("SNN4006", "A value or label in the data cannot be used", "{0}");

    public static readonly DiagnosticKind DataOverLimit = Error("SNN4007", "A size in the data is outside the limits", "{0}");

    public static readonly DiagnosticKind BadDataSetting = Error("SNN4008", "A data option does not apply", "{0}");

    public static readonly DiagnosticKind DownloadFailed = Error("SNN4009", "A data set could not be downloaded", "{0}");

    public static readonly DiagnosticKind UnreadableData = Error("SNN4010", "The system could not read or store the data", "{0}");

    public static readonly DiagnosticKind DataChoice = Note("SNN4020", "A choice was made in reading the data", "{0}");

    public static readonly DiagnosticKind NoMpiLibrary = Error("SNN4101", "Open MPI's library was not found",
        "snnc runs under an MPI launcher, but Open MPI's library could not be loaded from {0}. "
        + "Install Open MPI, or set SNNC_MPI_LIBRARY to its libmpi.");

    public static readonly DiagnosticKind WrongMpiLauncher = Error("SNN4102", "The launcher is not Open MPI's",
        "the launcher started {0} ranks, but the MPI library joined {1}. Use the mpirun that belongs to the library, or srun --mpi=pmix.");

    public static readonly DiagnosticKind MpiFailed = Error("SNN4103", "An MPI call failed",
        "{0} failed with code {1}. Read MPI's own messages above, and continue the run with --resume.");
}

using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Starts ONNX Runtime. Its official builds send telemetry unless told not to before they load, so every session starts here.
/// </summary>
internal static class OnnxRuntimeHost
{
    private const string NoTelemetry = "ORT_DISABLE_TELEMETRY";

    // Two threads that set the native environment at once would race.
    private static readonly Lazy<OrtEnv> Started = new(() =>
    {
        // On Unix, .NET changes only its own copy of the environment.
        Environment.SetEnvironmentVariable(NoTelemetry, "1");
        if (!OperatingSystem.IsWindows()
            && SetEnv([.. System.Text.Encoding.ASCII.GetBytes(NoTelemetry), 0], "1\0"u8.ToArray(), overwrite: 1) != 0)
            throw new NotSupportedException("Its telemetry cannot be turned off.");
        return OrtEnv.Instance();
    });

    public static SessionOptions Options(int threads)
    {
        Started.Value.DisableTelemetryEvents();
        return new SessionOptions { IntraOpNumThreads = threads, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
    }

    [DllImport("libc", EntryPoint = "setenv")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int SetEnv(byte[] name, byte[] value, int overwrite);
}

using System.Text;
using SnnCompiler.IR;
using Spectre.Console;

namespace SnnCompiler.Cli;

/// <summary>Moves a progress bar to <paramref name="share"/>, from 0 to 1. The caption is made only when it will be shown.</summary>
internal delegate void ShowProgress(double share, Func<string>? caption = null);

/// <summary>
/// Results go to standard output; progress and diagnostics go to standard error, with a live bar where a person is watching.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false)
{
    private IAnsiConsole? live;

    public static Terminal Silent => new(TextWriter.Null, TextWriter.Null);

    public TextWriter Out => output;

    public TextWriter Error => error;

    public static Terminal OfProcess()
    {
        if (!Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb")
            return new Terminal(
                Console.IsOutputRedirected ? Utf8(Console.OpenStandardOutput()) : Console.Out, Console.Error, isInteractive: true);
        return new Terminal(Utf8(Console.OpenStandardOutput()), Utf8(Console.OpenStandardError()));

        // Files and pipes get the same bytes under every locale.
        static StreamWriter Utf8(Stream stream) => new(stream, new UTF8Encoding(false)) { AutoFlush = true, NewLine = "\n" };
    }

    /// <summary>Text from a user's file must not steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public void Print(Results results, bool asJson) => output.Write(asJson ? results.ToJson() : results.ToString());

    public void Report(Diagnostic diagnostic) => Status(diagnostic.Place is null ? $"snnc: {diagnostic}" : diagnostic.ToString());

    public void Status(string line)
    {
        if (live is null)
            error.WriteLine(Printable(line));
        else
            WriteAboveBar(Printable(line));
    }

    public T WithProgress<T>(string title, Func<ShowProgress, T> work) =>
        isInteractive && live is null ? WithBar(title, work) : work((_, _) => { });

    // Spectre is loaded only if one of these two is called.
    private void WriteAboveBar(string line) => live!.WriteLine(line);

    private T WithBar<T>(string title, Func<ShowProgress, T> work)
    {
        live = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes });
        try
        {
            return live.Progress().AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
                .Start(context =>
                {
                    ProgressTask bar = context.AddTask(Markup.Escape(title), maxValue: 1);
                    long due = 0;
                    return work((share, caption) =>
                    {
                        if (Environment.TickCount64 < due)
                            return;
                        (due, bar.Value, bar.Description) =
                            (Environment.TickCount64 + 200, share, Markup.Escape(caption?.Invoke() ?? title));
                    });
                });
        }
        finally
        {
            live = null;
        }
    }
}

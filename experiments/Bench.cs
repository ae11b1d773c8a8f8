using System.Text.Json;
using SnnCompiler.Runtime;

namespace SnnCompiler.Experiments;

/// <summary>A method's runs, one for each seed from 0 on.</summary>
internal sealed record Trials(Method Method, IReadOnlyList<Run> Runs);

/// <summary>Trains each method and seed in a folder of its own, and finds those that an earlier call has finished.</summary>
/// <param name="root">Where the folders are.</param>
/// <param name="copies">The user's folders of data, by the data set's name.</param>
/// <param name="threads">The most threads to use, or null for all.</param>
internal sealed class Bench(string root, ILookup<string, string> copies, int? threads)
{
    private const string Result = "result.json", Command = "command.txt";

    /// <summary>Trains what is missing, or goes on from its checkpoint.</summary>
    public void Finish(Experiment experiment, int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            foreach (Method method in experiment.Methods.Where(method => !IsFinished(experiment, method, seed)))
                Train(FolderOf(experiment, method, seed), method, seed);
        }
    }

    /// <summary>The runs of the seeds that every method has finished, or nothing if there is no such seed.</summary>
    public IReadOnlyList<Trials> Finished(Experiment experiment)
    {
        int seeds = 0;
        while (experiment.Methods.All(method => IsFinished(experiment, method, seeds)))
            seeds++;
        static Run Open(string folder) =>
            new(JsonElement.Parse(File.ReadAllText(Path.Combine(folder, Result))), Path.Combine(folder, "metrics.csv"));
        Trials Of(Method method) => new(method, [.. Enumerable.Range(0, seeds).Select(seed => Open(FolderOf(experiment, method, seed)))]);
        return seeds == 0 ? [] : [.. experiment.Methods.Select(Of)];
    }

    private string FolderOf(Experiment experiment, Method method, int seed) =>
        Path.Combine(root, experiment.Name, $"{string.Concat(method.Name.Where(char.IsAsciiLetterOrDigit))}-{seed}");

    /// <summary>A run counts while its arguments are the method's and, if the user names a folder of data, it used that one.</summary>
    private bool IsFinished(Experiment experiment, Method method, int seed)
    {
        string command = Path.Combine(FolderOf(experiment, method, seed), Command);
        return File.Exists(command) && File.ReadAllLines(command) is [var arguments, var data]
            && arguments == method.Arguments && data == copies[method.Data].LastOrDefault(data);
    }

    private void Train(string folder, Method method, int seed)
    {
        string data = copies[method.Data].LastOrDefault(method.Data), result = Path.Combine(folder, Result);
        string[] limit = threads is null ? [] : ["--threads", $"{threads}"];
        string[] arguments = ["train", .. method.Arguments.Split(' '), "--data", data, "--seed", $"{seed}", .. limit];
        Console.Error.WriteLine($"snnc {string.Join(' ', arguments)}");
        bool isStale = File.Exists(result);
        if (isStale)
            Array.ForEach([Path.Combine(folder, Command), result], File.Delete);
        JsonElement summary = Tool.Snnc([.. arguments, isStale ? "--overwrite" : "--resume", "-o", folder]);
        AtomicFile.WriteAllText(result, summary.GetRawText());
        AtomicFile.WriteAllText(Path.Combine(folder, Command), $"{method.Arguments}\n{data}\n");
    }
}

using System.CommandLine;
using SnnCompiler.Experiments;

Option<string[]> only = new("--only") { Description = "Run only this experiment. May be repeated.", AllowMultipleArgumentsPerToken = true };
only.AcceptOnlyFromAmong([.. Paper.Experiments(full: false).Select(experiment => experiment.Name)]);
Option<bool> full = new("--full") { Description = "Use the paper's sizes, which take days on a few cores." };
Option<string[]> data = new("--data") { Description = "NAME=FOLDER: your copy of a data set, such as n-mnist or emg. May be repeated." };
Option<int?> seeds = new("--seeds") { Description = "The number of seeds for each method." };
Option<int?> threads = new("--threads") { Description = "The most threads to use." };
Option<string> output = new("--output", "-o") { Description = "Where to write. Run again with the same folder to resume.", DefaultValueFactory = _ => "out/experiments" };
data.Validators.Add(given => given.Tokens.Where(token => !token.Value.Contains('=', StringComparison.Ordinal)).ToList().ForEach(token => given.AddError($"'{token.Value}' is not NAME=FOLDER.")));

RootCommand root = new("Runs the paper's experiments, and writes results.md and results.html.") { only, full, data, seeds, threads, output };
root.SetAction(call =>
{
    string folder = call.GetRequiredValue(output);
    string[] chosen = call.GetValue(only) ?? [];
    ILookup<string, string> copies = (call.GetValue(data) ?? []).Select(pair => pair.Split('=', 2)).ToLookup(pair => pair[0], pair => pair[1]);
    Run Train(Experiment experiment, Method method, int seed) => Run.Finish(
        Path.Combine(folder, experiment.Name, $"{string.Concat(method.Name.Where(char.IsAsciiLetterOrDigit))}-{seed}"),
        [
            "train", .. method.Arguments.Split(' '), "--data", copies[method.Data].LastOrDefault(method.Data), "--seed", $"{seed}",
            .. call.GetValue(threads) is { } count ? new[] { "--threads", $"{count}" } : [],
        ]);

    var results = new Results(folder);
    int failures = 0;
    foreach (Experiment experiment in Paper.Experiments(call.GetValue(full)))
    {
        if (chosen.Length > 0 ? !chosen.Contains(experiment.Name) : experiment.IsLarge && !call.GetValue(full))
        {
            results.Skip(experiment, $"ask for it with --only {experiment.Name}.");
            continue;
        }

        try
        {
            IEnumerable<int> all = Enumerable.Range(0, Math.Max(1, call.GetValue(seeds) ?? experiment.Seeds));
            results.Add(experiment, [.. experiment.Methods.Select(method => (method, (IReadOnlyList<Run>)[.. all.Select(seed => Train(experiment, method, seed))]))]);
        }
        catch (IOException error)
        {
            // One missing data set should not hold up the other experiments.
            failures++;
            results.Skip(experiment, error.Message);
        }
    }

    Console.WriteLine(Path.Combine(folder, "results.md"));
    return failures == 0 ? 0 : 1;
});
return root.Parse(args).Invoke();

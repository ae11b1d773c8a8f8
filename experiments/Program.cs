using System.CommandLine;
using SnnCompiler.Experiments;

Option<string[]> only = new("--only") { Description = "Run only these experiments.", AllowMultipleArgumentsPerToken = true };
Option<bool> full = new("--full") { Description = "Use the paper's sizes, which take days on a few cores." };
Option<string[]> data = new("--data") { Description = "NAME=FOLDER: your copy of a data set, such as n-mnist or emg. May be repeated." };
Option<int?> seeds = new("--seeds") { Description = "The number of seeds for each method." };
Option<int?> threads = new("--threads") { Description = "The most threads to use." };
Option<string> output = new("--output", "-o")
{
    Description = "Where to write. Run again with the same folder to resume.",
    DefaultValueFactory = _ => "out/experiments",
};
only.AcceptOnlyFromAmong([.. Paper.Experiments(full: false).Select(experiment => experiment.Name)]);
data.Validators.Add(given =>
{
    foreach (string pair in given.Tokens.Select(token => token.Value).Where(pair => !pair.Contains('=', StringComparison.Ordinal)))
        given.AddError($"'{pair}' is not NAME=FOLDER.");
});

RootCommand root = new("Runs the paper's experiments into results.md and results.html.") { only, full, data, seeds, threads, output };
root.SetAction(call =>
{
    string folder = call.GetRequiredValue(output);
    string[] chosen = call.GetValue(only) ?? [];
    IEnumerable<string[]> copies = (call.GetValue(data) ?? []).Select(pair => pair.Split('=', 2));
    var bench = new Bench(folder, copies.ToLookup(pair => pair[0], pair => pair[1]), call.GetValue(threads));
    var results = new Results(folder);
    int failures = 0;
    foreach (Experiment experiment in Paper.Experiments(call.GetValue(full)))
    {
        bool isWanted = chosen.Length > 0 ? chosen.Contains(experiment.Name) : call.GetValue(full) || !experiment.IsLarge;
        string absence = $"ask for it with --only {experiment.Name}.";
        try
        {
            if (isWanted)
                bench.Finish(experiment, Math.Max(1, call.GetValue(seeds) ?? experiment.Seeds));
        }
        catch (IOException error)
        {
            // One missing data set should not hold up the other experiments.
            (failures, absence) = (failures + 1, error.Message);
        }

        if (bench.Finished(experiment) is [_, ..] methods)
            results.Add(experiment, methods);
        else
            results.Skip(experiment, absence);
    }

    Console.WriteLine(Path.Combine(folder, "results.md"));
    return failures == 0 ? 0 : 1;
});
return root.Parse(args).Invoke();

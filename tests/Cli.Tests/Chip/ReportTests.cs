using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SnnCompiler.Tests.Cli;

/// <summary>The three kinds of report, of a network and data whose names look like markup and formulas.</summary>
public sealed class HostileReports : IDisposable
{
    private readonly Workspace work = new();

    public HostileReports()
    {
        var random = new Random(1);
        string[] classes = ["<script>", "=1+1", "a_{b}&amp;"];
        string Row(int label) =>
            $"{string.Join(',', Enumerable.Range(0, 3).Select(k => random.Next(4) + (k == label ? 6 : 0)))},{classes[label]}";
        File.WriteAllLines(work["table.csv"], Enumerable.Range(0, 60).Select(i => Row(i % 3)).Prepend("x,y,z,label"));
        File.WriteAllText(work["net.snn"], Tool.Run("inspect", "3-8-3").Succeeded().Out
            .Replace("\"3-8-3\"", "\"</title><script>\"")
            .Replace("%neuron1", "%\"<script>\"")
            .Replace("%fc1 ", "%\"<img src=x>\" ")
            .Replace("%fc1\n", "%\"<img src=x>\"\n"));
        string[] data = ["--data", work["table.csv"], "--interpret"];
        Tool.Run(["train", work["net.snn"], .. data, "--epochs", "3", "--validation", "0.2", "-o", work["trained"]]).Succeeded();
        Tool.Run(["compile", work["trained/model.safetensors"], .. data, "--backend", "anp-i", "-o", work["mapped"]]).Succeeded();
        Tool.Run(["train", work["net.snn"], .. data, "--epochs", "1", "--backend", "anp-i", "-o", work["learned"]]).Succeeded();
    }

    public string this[string name] => work[name];

    public void Dispose() => work.Dispose();
}

public sealed partial class ReportTests(HostileReports reports) : IClassFixture<HostileReports>
{
    [Theory]
    [InlineData("trained", "Loss", "Accuracy", "Spike rate", "Confusion matrix", "Spikes of", "Membrane of", "Operations saved")]
    [InlineData(
        "mapped", "Layers", "Slots used", "Weights of", "Accuracy after each stage", "Energy by layer", "as T varies", "assumed",
        "published")]
    [InlineData("learned", "Loss", "Confusion matrix", "Counted SOPs", "Gradient", "Update", "0.56 V", "0.9 V", "assumed")]
    public void A_report_has_each_of_its_parts(string run, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, Html(run)));

    [Theory]
    [InlineData("trained")]
    [InlineData("mapped")]
    [InlineData("learned")]
    public void Names_stay_text_and_nothing_is_loaded(string run)
    {
        string html = Html(run);
        Assert.Contains("&lt;script&gt;", html);
        Assert.DoesNotMatch("<script|<img|<iframe|https?:|NaN|Infinity", html);

        string[] ids = [.. Id().Matches(html).Select(match => match.Value)];
        Assert.Equal(ids.Distinct(), ids);
    }

    [FactNeeding("chromium")]
    public async Task Each_report_opens_in_a_browser_with_no_error_and_no_request()
    {
        foreach (string run in new[] { "trained", "mapped", "learned" })
        {
            string log = reports[$"{run}.netlog.json"];
            using Process browser = Tool.Spawn(
                "chromium",
                [
                    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                    "--disable-component-update", "--disable-sync",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[], $"--user-data-dir={reports[$"{run}.profile"]}",
                    "--enable-logging=stderr", $"--log-net-log={log}", "--dump-dom", new Uri(reports[$"{run}/report.html"]).AbsoluteUri,
                ]);
            Reply page = browser.Finish().Succeeded();
            Assert.Contains("<svg", page.Out);
            Assert.DoesNotContain("<script", page.Out);

            // The page's policy turns any attempt to load something into a console error.
            // The browser's own requests have no page as their source.
            Assert.DoesNotContain(":CONSOLE", page.Error);
            Assert.DoesNotMatch("\"initiator\":\"(null|file)", await File.ReadAllTextAsync(log));
        }
    }

    [GeneratedRegex(" id=\"[^\"]*\"")]
    private static partial Regex Id();

    private string Html(string run) => File.ReadAllText(reports[$"{run}/report.html"]);
}

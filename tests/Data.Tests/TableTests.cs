using System.Globalization;
using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class TableTests : IDisposable
{
    private static readonly string Clean = File.ReadAllText(Fixture("csv/flowers.csv"));

    private static readonly Dictionary<string, Func<string, string>> Rewrites = new()
    {
        ["clean"] = text => text,
        ["CRLF"] = text => text.Replace("\n", "\r\n"),
        ["CR"] = text => text.Replace('\n', '\r'),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["aligned with spaces"] = text => text.Replace(",", "   "),
        ["decimal commas"] = text => text.Replace(',', ';').Replace('.', ','),
        ["quoted decimal commas"] = text => "\"" + text.TrimEnd().Replace(",", "\",\"").Replace("\n", "\"\n\"").Replace('.', ','),
        ["thousands"] = text => text.Replace(',', ';').Replace('.', ',').Replace("1250", "1.250"),
        ["title"] = text => "Flowers; 2024\nBed 7,,\n\n" + text,
        ["separator line"] = text => "sep=;\n" + text.Replace(',', ';'),
        ["empty rows"] = text => text.Replace("\n", "\n,,\n \n"),
        ["padding"] = text => text.Replace(",", " , ").Replace("\n", "\u00A0,\n"),
        ["no header"] = text => text[(text.IndexOf('\n') + 1)..],
        ["comments"] = text => "# " + text + "# the end\n",
        ["row numbers"] = text => string.Concat(text.TrimEnd().Split('\n').Select((row, i) => $"{(i == 0 ? "" : i)},{row}\n")),
        ["empty first column"] = text => "," + text.Replace("\n", "\n,"),
        ["typeset minus"] = text => text.Replace('-', '\u2212'),
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> RewriteNames => [.. Rewrites.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(RewriteNames))]
    public void A_table_as_people_save_it_gives_the_clean_result(string name) =>
        AssertClean(folder.Put("Blüten 1/Maße.CSV", Rewrites[name](Clean)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Every_form_of_Unicode_gives_the_clean_result(string name, bool isMarked) =>
        AssertClean(folder.Put("a.txt", Encoding.GetEncoding(name).GetBytes((isMarked ? "\uFEFF" : "") + Clean)));

    [Fact]
    public void The_locale_changes_nothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture, odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator, odd.NumberFormat.NegativeSign) = (",", ".", "~");
        CultureInfo.CurrentCulture = odd;
        try
        {
            AssertClean(Fixture("csv"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Each_ambiguity_names_the_flag_that_settles_it()
    {
        string path = folder.Put("a.csv", "a;label\n1.250;0\n7;1\n");
        Assert.Equal(2, AssertRefused(DataFault.Ambiguous, "--decimal", path).Line);
        Assert.Equal([1250, 7], Datasets.Open(path, new() { DecimalMark = ',' }).Test.AllValues());

        folder.Put("a.csv", "0,5,1\n1,6,1\n1,7,0\n");
        AssertRefused(DataFault.Ambiguous, "--label-column", path);
        Assert.Equal([1, 1, 0], Datasets.Open(path, new() { LabelColumn = "last" }).Test.AllLabels());

        folder.Put("a.csv", "0,1,2,3\n0.5,6,7,1\n");
        AssertRefused(DataFault.Ambiguous, "--header", path);
        Assert.Equal([1], Datasets.Open(path, new() { HasHeader = true }).Test.AllLabels());
        Assert.Equal([3, 1], Datasets.Open(path, new() { HasHeader = false }).Test.AllLabels());

        folder.Put("a.csv", Encoding.Latin1.GetBytes("1,Käse\n2,Brot\n"));
        AssertRefused(DataFault.Ambiguous, "--text-encoding", path);
        Assert.Equal(["Brot", "Käse"], Datasets.Open(path, new() { TextEncoding = "windows-1252" }).Test.Classes);

        folder.Put("a.csv", "day,a,b,class\nMon,1,2,0\nTue,3,4,1\n");
        AssertRefused(DataFault.BadValue, "--ignore-column", path);
        Assert.Equal([1, 2, 3, 4], Datasets.Open(path, new() { IgnoredColumns = ["Day"] }).Test.AllValues());
    }

    [Theory]
    [InlineData("a,b,label\n1,2,0\n3,0\n4,5,1\n", 3, "has 2 values")]
    [InlineData("a,b,label\n1,,0\n3,4,1\n", 2, "column 2 holds ''")]
    [InlineData("NA,2,cat\n3,4,dog\n5,6,dog\n", 1, "holds 'NA'")]
    [InlineData("a,b,label\n1,1e99,0\n", 2, "finite")]
    [InlineData("a,b,label\n1,2,0\n3,4,1\n4,6,Total\n", 4, "names no class")]
    [InlineData("a,b,label\n1,2,cat\n3,4,\"dog\n5,6,cat\n", 3, "names no class")]
    [InlineData("a;label\n1.5;0\n2,5;1\n", 3, "decimal mark")]
    public void A_bad_row_is_refused_with_its_line(string text, int line, string words) =>
        Assert.Equal(line, AssertRefused(DataFault.BadValue, words, folder.Put("a.csv", text)).Line);

    [Fact]
    public void A_file_with_only_some_classes_keeps_the_numbers_of_the_model()
    {
        DataOptions saved = new DataOptions().WithSaved(Datasets.Open(Fixture("csv")).Settings);
        Assert.Equal([2], Datasets.Open(folder.Put("a.csv", "1,2,rose\n"), saved).Test.AllLabels());
        AssertRefused(DataFault.BadValue, "not one of the model's classes", folder.Put("a.csv", "1,2,tulip\n"), saved);
    }

    [Fact]
    public void A_model_finds_its_columns_by_name_in_any_order()
    {
        DataOptions saved = new DataOptions().WithSaved(Datasets.Open(Fixture("csv")).Settings);
        Assert.Equal([1, 2], Datasets.Open(folder.Put("a.csv", "Width,kind,price,length\n2,rose,9,1\n"), saved).Test.AllValues());
    }

    [Fact]
    public void Labels_that_differ_only_in_case_are_pointed_out()
    {
        List<string> notes = [];
        Assert.Equal(2, Datasets.Open(folder.Put("a.csv", "1,cat\n2,Cat\n"), new() { Note = notes.Add }).Test.Classes.Count);
        Assert.Contains("'cat' and 'Cat'", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Splits_with_other_columns_are_refused()
    {
        folder.Put("train.csv", "a,b,label\n1,2,0\n");
        folder.Put("test.csv", "b,a,label\n2,1,0\n");
        AssertRefused(DataFault.BadValue, "same columns", folder.Path);
    }

    [FactNeeding(Needs.Corpus)]
    public void CIFAR_as_a_table_equals_CIFAR_in_its_binary_layout()
    {
        string path = Needs.CorpusFile("cifar10-sample/cifar10_test_100.csv");
        AssertRefused(DataFault.Ambiguous, "--axes", path, new() { Shape = [3, 32, 32] });
        Dataset table = Datasets.Open(path, new() { Shape = [3, 32, 32], Axes = "hwc" }).Test;
        Dataset binary = Datasets.Open(Needs.CorpusFile("cifar10-sample")).Test;
        Assert.Equal(binary.AllLabels(), table.AllLabels());
        Assert.True(binary.AllValues().AsSpan().SequenceEqual(table.AllValues()));
    }

    private static void AssertClean(string path)
    {
        Dataset samples = Datasets.Open(path).Test;
        Assert.Equal(["aster", "iris", "rose"], samples.Classes);
        Assert.Equal([2, 1, 2, 0], samples.AllLabels());
        Assert.Equal([1.5f, 2, -3, 4.25f, 5, 0.125f, 1250, 8], samples.AllValues());
    }
}

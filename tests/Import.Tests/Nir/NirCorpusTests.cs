using System.Globalization;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Import.Tests.Export;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.Nir;

public class NirCorpusTests
{
    private static Model Import(string name, double? dt, int steps, List<Diagnostic>? remarks = null) =>
        NirImporter.Import(Needs.CorpusFile($"nir/{name}.nir"), new(dt, steps), remark => remarks?.Add(remark)).Model;

    [FactNeeding(Needs.Corpus)]
    public void The_LIF_of_Norse_fires_at_the_four_exact_times()
    {
        float[] input = [.. File.ReadLines(Needs.CorpusFile("nir/lif_exact.csv"))
            .Select(row => float.Parse(row.Split(',')[0], CultureInfo.InvariantCulture))];

        float[] spikes = Interpreter.Run(Import("lif_norse", 1e-4, input.Length), new Inputs(1, input)).Output;

        Assert.Equal([460, 510, 710, 760], Enumerable.Range(0, spikes.Length).Where(row => spikes[row] == 1));
    }

    [FactNeeding(Needs.Corpus)]
    public void A_nested_graph_with_a_misnamed_node_matches_its_flat_twin_and_warns()
    {
        List<Diagnostic> remarks = [];

        Model nested = Import("braille_noDelay_bias_zero_subgraph", 1e-4, 40, remarks);

        Assert.Equal(Catalog.JoinedNirNames, Assert.Single(remarks).Kind);
        Assert.Equal(SampleNetworks.OutputOf(Import("braille_noDelay_bias_zero", 1e-4, 40)), SampleNetworks.OutputOf(nested));
    }

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("gzip_layout", 1e-4, 3)]
    [InlineData("snntorch_braille_checkpoint", 1e-4, 7)]
    [InlineData("braille_noDelay_bias_zero", 1e-4, 7)]
    [InlineData("cnn_sinabs", 1, 10)]
    public void A_file_loads_with_its_own_time_step_and_survives_our_export(string name, double dt, int outputs)
    {
        NirImport import = NirImporter.Import(Needs.CorpusFile($"nir/{name}.nir"), new(TimeSteps: 6), _ => { });

        Model again = NirExportTests.Import(Backends.Export.NirExporter.Export(import.Model, null, _ => { }).Bytes);

        Assert.Equal((dt, new Shape(outputs)), (import.Dt, import.Model.Graph[import.Model.Graph.Output].Shape));
        Assert.Equal(SampleNetworks.OutputOf(import.Model, batch: 1), SampleNetworks.OutputOf(again, batch: 1));
    }

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("spyx_shd", "stored transposed")]
    [InlineData("norse_scnn_model", "has no edges")]
    public void A_faulty_export_gets_one_clear_error(string name, string cause)
    {
        List<Diagnostic> remarks = [];

        CompileException fault = Assert.Throws<CompileException>(() => Import(name, null, 1, remarks));

        Assert.Contains(cause, Assert.Single(fault.Diagnostics).Message, StringComparison.Ordinal);
        Assert.Empty(remarks);
    }
}

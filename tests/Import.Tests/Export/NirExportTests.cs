using System.Diagnostics;
using SnnCompiler.Backends.Export;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using static SnnCompiler.Import.Tests.Export.SampleNetworks;

namespace SnnCompiler.Import.Tests.Export;

public class NirExportTests
{
    private static readonly string[] Fitting =
        [.. Kinds.Except(["aft_lif", "adaptive", "swapping", "gated"])];

    public static TheoryData<string> FittingNames => [.. Fitting];

    internal static Model Import(byte[] bytes, double? dt = null) =>
        NirImporter.Import(NirReader.Read(bytes), "again", new(dt), _ => { }).Model;

    [Theory]
    [MemberData(nameof(FittingNames))]
    public void An_export_imports_again_with_the_same_output(string name)
    {
        Model model = Build(name);

        NirExport export = NirExporter.Export(model, 1e-3, _ => { });
        Model again = Import(export.Bytes);

        Assert.True(export.IsExact);
        Assert.Equal(model.Graph.Input.Type, again.Graph.Input.Type);
        Assert.Equal(OutputOf(model), OutputOf(again));
    }

    [Fact]
    public void Time_constants_are_in_seconds_and_parameters_in_full()
    {
        NirNode neuron = NirReader.Read(NirExporter.Export(Build("lif"), 1e-3, _ => { }).Bytes).Groups["nodes"].Groups["neuron"];

        Assert.Equal("LIF", neuron.Type);
        Assert.Equal(Enumerable.Repeat(2e-3, 9), neuron.Array("tau").Values);
        Assert.Equal(Enumerable.Repeat(2.0, 9), neuron.Array("r").Values);
        Assert.Equal(Enumerable.Repeat(MathF.BitDecrement(1), 9), neuron.Array("v_threshold").ToFloats());
    }

    [Fact]
    public void A_leaky_adaptive_threshold_is_rewritten_and_called_inexact()
    {
        Model model = Build("aft_lif");
        List<Diagnostic> remarks = [];

        NirExport export = NirExporter.Export(model, null, remarks.Add);

        Assert.False(export.IsExact);
        Assert.Contains(remarks, remark =>
            remark.Kind == Catalog.AuxiliaryInNir && remark.Message.Contains("not exact", StringComparison.Ordinal));
        Assert.Equal(OutputOf(AftToAuxiliary.Apply(model).Model), OutputOf(Import(export.Bytes)));
    }

    [Theory]
    [InlineData("adaptive", "layer neuron: its threshold moves")]
    [InlineData("swapping", "layer neuron: its threshold moves, or its potential is made of several states")]
    [InlineData("gated", "layer potential: it computes")]
    public void What_NIR_cannot_hold_is_refused_with_the_layer_and_the_reason(string name, string reason)
    {
        CompileException fault = Assert.Throws<CompileException>(() => NirExporter.Export(Build(name), null, _ => { }));

        Assert.Equal("SNN2401", fault.Id);
        Assert.Contains(reason, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stored_export_still_opens() =>
        Assert.Equal(OutputOf(Build("recurrent")),
            OutputOf(Import(File.ReadAllBytes(Repository.PathOf("tests/Import.Tests/Export/Fixtures/recurrent.nir")))));

    [FactNeeding("/usr/lib/python3/dist-packages/h5py")]
    public void H5py_finds_the_layout_that_the_reader_of_NIR_expects()
    {
        using var folder = new TemporaryFolder();
        foreach (string name in Fitting)
            File.WriteAllBytes(folder[name], NirExporter.Export(Build(name), null, _ => { }).Bytes);
        string[] arguments = [Repository.PathOf("tests/Import.Tests/Export/check_nir.py"), .. Fitting.Select(name => folder[name])];

        using Process python = Process.Start(
            new ProcessStartInfo("/usr/bin/python3", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;

        Assert.Equal("", python.StandardError.ReadToEnd());
        Assert.Equal($"{Fitting.Length} files\n", python.StandardOutput.ReadToEnd());
    }
}

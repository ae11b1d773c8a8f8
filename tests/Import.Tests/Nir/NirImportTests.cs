using PureHDF;
using SnnCompiler.Backends.Export;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Import.Tests.Export;
using static SnnCompiler.Import.Tests.Nir.NirFiles;

namespace SnnCompiler.Import.Tests.Nir;

/// <summary>Each expected value is forward Euler, worked by hand at a step of 0.5.</summary>
public class NirImportTests
{
    [Theory]
    [InlineData("I", new[] { 1f, 2, 3, 4 })]
    [InlineData("IF", new[] { 0f, 1, 0, 1 })]
    [InlineData("LI", new[] { 1.25f, 1.875f, 2.1875f, 2.34375f })]
    [InlineData("LIF", new[] { 1f, 1, 1, 1 })]
    [InlineData("CubaLI", new[] { 0.75f, 1.375f, 1.8125f, 2.09375f })]
    [InlineData("CubaLIF", new[] { 0f, 1, 1, 1 })]
    public void A_neuron_with_scalar_parameters_follows_forward_Euler(string type, float[] expected)
    {
        H5Group neuron = Node(type, ("r", 2f), ("tau", 1.0), ("tau_mem", 1.0), ("tau_syn", 1.0), ("v_leak", 0.5f), ("v_threshold", 1L));

        Assert.Equal(expected, Run(Chain([1], neuron), 4, 1, 1, 1, 1));
    }

    [Fact]
    public void Each_neuron_resets_to_its_own_potential() => Assert.Equal(
        [1, 1, 1, 0, 1, 0, 1, 1],
        Run(Chain([2], Node("IF", ("r", 2f), ("v_threshold", 0.5f), ("v_reset", new[] { 0f, -2 }))), 4, 1, 1, 1, 1, 1, 1, 1, 1));

    [Fact]
    public void A_threshold_must_be_passed() =>
        Assert.Equal([0, 1], Run(Chain([2], Node("Threshold", ("threshold", new[] { 1f, 0.5f }))), 1, 1, 1));

    [Fact]
    public void A_scale_for_each_channel_spreads_over_its_positions() =>
        Assert.Equal([2, 4, 9, 12], Run(Chain([2, 1, 2], Node("Scale", ("scale", Array([2, 3], 2, 1, 1)))), 1, 1, 2, 3, 4));

    [Fact]
    public void Each_element_has_its_own_delay() =>
        Assert.Equal([1, 0, 2, 0, 3, 10], Run(Chain([2], Node("Delay", ("delay", new[] { 0.0, 1 }))), 3, 1, 10, 2, 20, 3, 30));

    [Fact]
    public void A_line_is_convolved_with_same_padding() =>
        Assert.Equal([21, 32, 3], Run(Chain([1, 3], Node("Conv1d", ("weight", Array([1, 10], 1, 1, 2)), ("padding", "same"))), 1, 1, 2, 3));

    [Theory]
    [InlineData("SumPool2d", 10)]
    [InlineData("AvgPool2d", 2.5f)]
    public void A_pool_takes_a_scalar_size_and_an_input_with_a_batch(string type, float expected) =>
        Assert.Equal([expected], Run(Chain([1, 1, 2, 2], Node(type, ("kernel_size", 2L), ("stride", 2L))), 1, 1, 2, 3, 4));

    [Fact]
    public void Edges_are_summed_and_the_one_that_closes_a_cycle_is_a_step_late()
    {
        H5Group back = Node("Affine", ("weight", Array([2], 1, 1)), ("bias", new[] { 10f }));
        H5Group inner = Graph([1], "back>n input>n n>back n>output", ("n", Node("Scale", ("scale", 1f))), ("back", back));

        Assert.Equal([2, 12, 34], Run(Graph([1], "input>rnn.input rnn>output input>output", ("rnn", inner)), 3, 1, 0, 0));
    }

    [Theory]
    [InlineData("input>n n>nowhere n>elsewhere", "SNN2302", "names 'nowhere'")]
    [InlineData("input>output n>output", "SNN2302", "no path leads from the input to node 'n'")]
    [InlineData("input>n n>output", "SNN2303", "has a scale of shape [3]")]
    public void A_faulty_graph_gets_one_error_that_names_the_place(string edges, string id, string cause)
    {
        CompileException fault = Assert.Throws<CompileException>(() =>
            Run(Graph([2], edges, ("n", Node("Scale", ("scale", new[] { 1f, 2, 3 })))), 1));

        Assert.Equal(id, Assert.Single(fault.Diagnostics).Kind.Id);
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void All_unknown_types_are_reported_at_once() => Assert.Equal(
        ["SNN2304", "SNN2304"],
        Assert.Throws<CompileException>(() => Run(Graph([1], "input>a a>b b>output", ("a", Node("Izhikevich")), ("b", Node("Sigma"))), 1))
            .Diagnostics.Select(fault => fault.Kind.Id));

    [Theory]
    [InlineData("input,output", "not an HDF5 file")]
    [InlineData("\u0089HDF\r\n\u001a\n", "cut short")]
    public void A_file_that_is_not_whole_HDF5_is_refused(string content, string cause) => Assert.Contains(
        cause, Assert.Throws<CompileException>(() => NirReader.Read(System.Text.Encoding.Latin1.GetBytes(content))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_mutated_file_imports_or_gets_a_diagnostic()
    {
        string[] corpus = [.. new[] { "gzip_layout", "braille_noDelay_bias_zero_subgraph" }.Select(name =>
            Needs.CorpusFile($"nir/{name}.nir")).Where(File.Exists)];
        byte[][] seeds =
        [
            .. new[] { "convolutions", "delays" }.Select(name => NirExporter.Export(SampleNetworks.Build(name), null, _ => { }).Bytes),
            .. corpus.Select(File.ReadAllBytes),
        ];

        // PureHDF reserves whatever a damaged header claims before the read into it fails, so its allocations have no bound to hold.
        Mutants.Survive(seeds, (bytes, random) =>
        {
            byte[] mutant = [.. bytes];
            for (int edits = random.Next(1, 12); edits > 0; edits--)
                mutant[random.Next(mutant.Length)] = (byte)random.Next(256);
            return mutant;
        }, bytes => NirExportTests.Import(bytes), mostBytes: long.MaxValue);
    }
}

using System.Text;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.AnpI.Tests;

public sealed class MappingFileTests : IDisposable
{
    private static readonly Mapping Sound = Networks.Map(EncodeSpikes.Run(Networks.Of("3-4-2"), InputRange.Of([-1, 0, 0], [1, 2, 4]))) with
    {
        Metadata = new Dictionary<string, string> { ["classes"] = "[\"<script>\",\"=1+1\"]" },
    };

    private readonly TemporaryFolder folder = new();
    private readonly List<Diagnostic> warnings = [];

    public MappingFileTests()
    {
        foreach ((string name, byte[] content) in MappingWriter.Files(Sound))
            File.WriteAllBytes(folder[name], content);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public Task The_files_of_a_mapping() => Verify(Text(Sound));

    [Fact]
    public void A_mapping_reads_back_as_it_was_written()
    {
        Assert.Equal(Text(Sound), Text(Read()));
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_mapping_of_the_first_release_still_runs()
    {
        Mapping mapping = MappingReader.Read(Repository.PathOf("tests/AnpI.Tests/Fixtures/mapping.json"), null, warnings.Add);
        using var engine = new ChipEngine(mapping);
        engine.Infer(engine.BatchOf([0.5f, 1, 3]));
        float[] encoded = mapping.ToModel().Interpret([0.5f, 1, 3])[EncodeSpikes.Encoder];
        Assert.Equal(PlainChip.Run(mapping, encoded)[0].Spikes.Sum(), engine.SpikeCounts[1]);
        Assert.Equal([6 + 4 + 6], engine.SpikeCounts[..1]);
        Assert.Empty(warnings);
    }

    [Fact]
    public void An_edited_image_runs_with_a_warning()
    {
        File.WriteAllText(folder["layer1.hex"], "80" + File.ReadAllText(folder["layer1.hex"])[2..].ReplaceLineEndings("\r\n"));
        Assert.Equal(-128, Read().Layers[0].Weights[0]);
        Assert.Equal("SNN3103", Assert.Single(warnings).Kind.Id);
    }

    [Theory]
    [InlineData("\"version\": 1,\n  \"name\": \"3", "\"version\": 2,\n  \"name\": \"3", "SNN3004", "format version 2")]
    [InlineData("layer1.hex", "../layer1.hex", "SNN3003", "own folder")]
    [InlineData("layer1.hex", "gone.hex", "SNN3003", "not beside the mapping")]
    [InlineData("layer1.hex", "layer2.hex", "SNN3003", "weights of 8 bits")]
    [InlineData("\"neurons\": 4", "\"neurons\": 2000000000", "SNN3003", "layers[0].neurons must be a whole number from 1 to 512")]
    [InlineData("\"leak_shift\": 1", "\"leak_shift\": 3", "SNN3003", "layers[0] does not fit ANP-I")]
    [InlineData("\"time_steps\": 8,", "", "SNN3003", "has no \"time_steps\"")]
    public void A_damaged_mapping_gets_one_diagnostic(string from, string to, string id, string message)
    {
        File.WriteAllText(folder["mapping.json"], File.ReadAllText(folder["mapping.json"]).Replace(from, to, StringComparison.Ordinal));
        CompileException fault = Assert.Throws<CompileException>(() => Read());
        Assert.Equal(id, fault.Id);
        Assert.Contains(message, fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mapping.json")]
    [InlineData("layer2.hex")]
    public void A_mutated_file_runs_or_gets_a_diagnostic(string file)
    {
        int refused = 0;
        foreach (byte[] bytes in Mutations.Of(File.ReadAllBytes(folder[file]), 400))
        {
            File.WriteAllBytes(folder[file], bytes);
            try
            {
                Mapping mapping = Read();
                using var engine = new ChipEngine(mapping, capacity: 1);
                engine.Infer(engine.BatchOf([]));
                mapping.ToModel();
            }
            catch (CompileException)
            {
                refused++;
            }
        }

        Assert.True(refused > 100);
    }

    [Fact]
    public void A_chip_file_changes_what_it_names_and_assumes_the_rest()
    {
        ChipDescription chip = Chip(
            """{ "name": "Deep", "neurons": { "value": [64, 64, 20], "source": "published" }, "weight_bits": [4, 4, 6] }""");
        Assert.Equal("1024-64-64-20", chip.Limits.Topology);
        Assert.Equal(["neurons"], chip.Fields.Where(field => field.IsPublished).Select(field => field.Name));
        Mapping mapping = Mapper.Map(ChipPipeline.Fit(Networks.Of("8-20-20-12"), chip.Limits), chip);
        foreach ((MappedLayer layer, int range) in mapping.Layers.Zip([8, 8, 32]))
            Assert.InRange(layer.Weights.Max(weight => Math.Max(weight + 1, -weight)), (range / 2) + 1, range);
    }

    [Theory]
    [InlineData("", "not complete JSON")]
    [InlineData("[]", "the file must be an object")]
    [InlineData("{ \"neuron\": [4] }", "neuron is not one of the fields")]
    [InlineData("{ \"neurons\": [4, 4, 4] }", "weight_bits must have 3 items")]
    [InlineData("{ \"reset\": \"soft\" }", "reset must be \"hard\"")]
    [InlineData("{ \"name\": \"\\ud800\" }", "surrogate")]
    public void A_bad_chip_file_gets_one_diagnostic(string json, string message) =>
        Assert.Contains(message, Assert.Throws<CompileException>(() => Chip(json)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_mapping_that_another_chip_cannot_hold_is_refused()
    {
        CompileException fault = Assert.Throws<CompileException>(() => Read(Chip("""{ "weight_bits": [4, 4] }""")));
        Assert.Contains("does not fit", fault.Message, StringComparison.Ordinal);
    }

    private static string Text(Mapping mapping) =>
        string.Concat(MappingWriter.Files(mapping).Select(file => $"== {file.Name}\n{Encoding.UTF8.GetString(file.Content)}"));

    private Mapping Read(ChipDescription? chip = null) => MappingReader.Read(folder["mapping.json"], chip, warnings.Add);

    private ChipDescription Chip(string json)
    {
        File.WriteAllText(folder["chip.json"], json);
        return ChipDescription.Load(folder["chip.json"]);
    }
}

using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Import.Tests.Onnx;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Import.Tests.Conversion;

/// <summary>Converts the example model, which was trained on signed pixels.</summary>
public class CalibrationTests
{
    private static readonly string ModelPath = Repository.PathOf("examples/digits/model.onnx");
    private static readonly ConversionOptions Options = new() { Threads = 1 };

    private readonly DataSplits digits = Datasets.Open(Repository.PathOf("examples/digits/data"), new DataOptions());
    private readonly OnnxImport import = OnnxImporter.Import(ModelPath, _ => { });
    private readonly List<Diagnostic> notes = [];

    [Fact]
    public void With_no_options_the_scaling_is_found_and_the_spiking_network_keeps_the_accuracy()
    {
        CalibratedNetwork network = Calibrate(Options);
        Score score = Evaluate(network.ToSpiking(notes.Add), digits.Test);

        Assert.Equal("signed", network.Scaling);
        Assert.Equal(["SNN2103", "SNN2104"], notes.Select(note => note.Kind.Id));
        Assert.Equal(0.96, network.SourceAccuracy(digits.Test), 6);
        Assert.InRange(score.Accuracy, 0.96 - 0.015, 1);
        Assert.InRange(score.SpikesPerSample, 1, double.MaxValue);
    }

    [Fact]
    public void Options_replace_both_searches()
    {
        CalibratedNetwork network = Calibrate(Options with { Scaling = "0.5,0.5", TimeSteps = 7 });
        Model spiking = network.ToSpiking(notes.Add);
        Assert.Empty(notes);
        Assert.Equal((7, 2f, -1f), (spiking.Graph.TimeSteps, spiking[InputScaling.Scale].Single(), spiking[InputScaling.Shift].Single()));
    }

    [Fact]
    public void The_imported_network_stands_in_where_ONNX_Runtime_refuses_the_file()
    {
        ActivationRange expected = Calibrate(Options with { Scaling = "signed" }).Ranges["act1"];
        import.Source!.File.Proto.IrVersion = 999;
        CalibratedNetwork network = Calibrate(Options with { Scaling = "signed" });

        Assert.Equal("SNN2108", Assert.Single(notes).Kind.Id);
        Assert.Equal(0.96, network.SourceAccuracy(digits.Test), 6);
        Closeness.AssertWithin(1e-5, expected.High, network.Ranges["act1"].High);
    }

    [Fact]
    public void Fine_tuning_wins_back_accuracy_that_too_few_steps_lose()
    {
        Model spiking = Calibrate(Options with { Scaling = "signed", TimeSteps = 1 }).ToSpiking(notes.Add);
        NetworkRecipe recipe = FineTuning.From(Recipes.Default(Rule.MpdEd, isSequence: false));
        using Engine engine = EngineFactory.Create(spiking, new EngineOptions { Learning = new() { Loss = recipe.Loss }, Threads = 1 });
        double before = Runtime.Evaluator.Evaluate(engine, digits.Test).Accuracy;
        new Trainer(engine, digits.Train!, new Recipe { Epochs = recipe.Epochs, LearningRate = recipe.LearningRate }).Run();
        Assert.InRange(Runtime.Evaluator.Evaluate(engine, digits.Test).Accuracy, before + 0.02, 1);
    }

    [Fact]
    public void Scalings_that_depend_on_the_data_are_measured_on_it()
    {
        var samples = new Samples([0, 4, 2, 8], [0, 1]);
        float[] Scaled(string name) => DataScaling.Parse(name, new Shape(2), samples).Apply(samples);
        Assert.Equal([0, 0.5f, 0.25f, 1], Scaled("peak"));
        Assert.Equal([-1, -1, 1, 1], Scaled("per-channel"));
        Closeness.AssertWithin(1e-6, [.. samples.Values.Select(value => (value - 3.5f) / MathF.Sqrt(8.75f))], Scaled("standard"));
    }

    [Fact]
    public void A_model_for_other_data_gets_a_warning()
    {
        CalibratedNetwork.Of(Sketch.Import("0,256; MatMul x w:256,10"), digits.Train, Options, notes.Add);
        Assert.Contains(notes, note => note.Kind.Id == "SNN2106");
    }

    [Fact]
    public void Data_of_another_size_is_refused() => Assert.Equal(
        "SNN2101", Assert.Single(
            Sketch.Faults(() => CalibratedNetwork.Of(Sketch.Import("0,64; MatMul x w:64,10"), digits.Train, Options, notes.Add))).Kind.Id);

    [Theory]
    [InlineData("bright")]
    [InlineData("0.5")]
    [InlineData("0.5,0")]
    [InlineData("0.1,0.2,0.3,1,1,1")]
    [InlineData("imagenet")]
    public void A_scaling_that_does_not_apply_is_refused(string scaling) =>
        Assert.Equal("SNN2102", Assert.Single(Sketch.Faults(() => Calibrate(Options with { Scaling = scaling }))).Kind.Id);

    internal static Score Evaluate(Model model, Dataset data)
    {
        using Engine engine = EngineFactory.Create(model, Options.EngineFor(model.Graph));
        return Runtime.Evaluator.Evaluate(engine, data);
    }

    private CalibratedNetwork Calibrate(ConversionOptions options) => CalibratedNetwork.Of(import, digits.Train, options, notes.Add);
}

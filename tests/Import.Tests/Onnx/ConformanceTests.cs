using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.Onnx;

/// <summary>ONNX's own test cases, from Debian's libonnx-testdata.</summary>
public class ConformanceTests
{
    private const string Root = "/usr/share/libonnx-testdata/data";

    // The interpreter would take minutes over the one larger case, a 60 x 80 pool of a million pixels.
    private const int MostBytes = 1 << 20;

    [TheoryNeeding(Root)]
    [InlineData("Conv1d*", 8)]
    [InlineData("Conv2d*", 11)]
    [InlineData("Linear*", 2)]
    [InlineData("AvgPool1d*", 2)]
    [InlineData("AvgPool2d*", 2)]
    [InlineData("MaxPool2d*", 1)]
    [InlineData("BatchNorm*", 5)]
    [InlineData("PReLU*", 6)]
    [InlineData("ZeroPad2d", 1)]
    [InlineData("PixelShuffle", 1)]
    public void Layers_converted_from_PyTorch_give_their_stored_outputs(string pattern, int count)
    {
        string[] folders = [.. Cases("pytorch-converted", pattern)];
        Assert.Equal(count, folders.Length);
        foreach (string folder in folders)
            AssertGivesOutput(folder, Load(folder));
    }

    /// <summary>Each case is either refused or right, with every input but the first bound as a weight.</summary>
    [FactNeeding(Root)]
    public void No_single_operator_case_gives_a_wrong_answer()
    {
        int passed = 0;
        foreach (string folder in Cases("node", "*"))
        {
            OnnxFile file = Load(folder);
            bool isFloat = file.Graph.Input.Take(1).Concat(file.Graph.Output.Take(1))
                .Count(end => end.Type.TensorType?.ElemType == ElementType.Float) == 2;
            if (!isFloat || file.Graph.Input.Any(input => input.Type.TensorType is null)
                || file.Graph.Node.Any(node => Heads.Operators.Contains(node.Operator())))
                continue;
            Bind(file, folder, first: 1);
            passed += Passes(() => AssertGivesOutput(folder, file)) ? 1 : 0;
        }

        Assert.InRange(passed, 120, int.MaxValue);
    }

    [FactNeeding(Root)]
    public void No_single_operator_case_folds_to_a_wrong_constant()
    {
        int passed = 0;
        foreach (string folder in Cases("node", "*"))
        {
            OnnxFile file = Load(folder);
            if (file.Graph.Node is not [var node] || !ConstantFolder.Operators.Contains(node.Operator())
                || file.Graph.Input.Any(input => input.Type.TensorType is null))
                continue;
            Bind(file, folder, first: 0);
            passed += Passes(() =>
            {
                OnnxValue? ValueOf(string name) =>
                    name.Length == 0 ? null : TensorReader.Read(file.Graph.Initializer.First(tensor => tensor.Name == name));
                ConstantTensor expected = TensorReader.Read(Stored(folder, "output_0")), actual =
                    ConstantFolder.Fold(new Call(node, [.. node.Input.Select(ValueOf)]))![0];
                Assert.True(expected.Dims.SequenceEqual(actual.Dims), folder);
                Assert.True(expected.Values.Zip(actual.Values).All(pair =>
                    pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= 1e-5 * (1 + Math.Abs(pair.First))), folder);
            }) ? 1 : 0;
        }

        Assert.InRange(passed, 230, int.MaxValue);
    }

    // The cases left out wrap integers around, are random, or store bfloat16 values in a form that ONNX has since corrected.
    private static IEnumerable<string> Cases(string suite, string pattern) =>
        Directory.GetDirectories(Path.Combine(Root, suite), $"test_{pattern}").Order()
            .Where(folder => !new[] { "sub_uint8", "mul_uint8", "training_dropout", "BFLOAT16" }.Any(folder.Contains))
            .Where(folder =>
                new DirectoryInfo(folder).EnumerateFiles("*.pb", SearchOption.AllDirectories).All(file => file.Length < MostBytes));

    private static OnnxFile Load(string folder) => OnnxFile.Load(Path.Combine(folder, "model.onnx"));

    private static TensorProto Stored(string folder, string name) =>
        TensorProto.Parser.ParseFrom(File.ReadAllBytes(Path.Combine(folder, "test_data_set_0", $"{name}.pb")));

    private static void Bind(OnnxFile file, string folder, int first) =>
        file.Graph.Initializer.Add([.. file.Inputs.Index().Skip(first)
            .Select(input => new TensorProto(Stored(folder, $"input_{input.Index}")) { Name = input.Item.Name })]);

    private static bool Passes(Action check)
    {
        try
        {
            check();
            return true;
        }
        catch (CompileException)
        {
            return false;
        }
    }

    private static void AssertGivesOutput(string folder, OnnxFile file)
    {
        Model model = FloatImporter.Import(file, _ => { }, null).Model;
        ConstantTensor input = TensorReader.Read(Stored(folder, "input_0")), expected = TensorReader.Read(Stored(folder, "output_0"));
        float[] actual = Interpreter.Run(model, new Inputs(input.Values.Length / model.Graph.Input.Shape.Size, input.ToFloats())).Output;
        Closeness.AssertWithin(1e-5, expected.ToFloats(), actual, folder);
        if (folder.Contains("pytorch", StringComparison.Ordinal))
            Assert.Equal(expected.Dims.Skip(1), model.Graph[model.Graph.Output].Shape);
    }
}

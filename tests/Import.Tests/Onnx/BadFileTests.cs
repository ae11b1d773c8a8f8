using System.Text;
using Google.Protobuf;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.Onnx;

public sealed class BadFileTests : IDisposable
{
    private const string Small = "0,4; MatMul x w:4,2";

    private readonly TemporaryFolder folder = new();

    public BadFileTests() => Directory.CreateDirectory(folder["model/weights"]);

    private string ModelPath => folder["model/net.onnx"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "empty")]
    [InlineData("\n<!DOCTYPE html><html><body>Sign in</body></html>", "web page")]
    [InlineData("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 412257\n", "Git LFS pointer")]
    [InlineData("PK\u0003\u0004 archive/data.pkl", "zip archive")]
    public void A_file_of_another_kind_is_named_for_what_it_is(string content, string cause) =>
        AssertRefused(Encoding.UTF8.GetBytes(content), "SNN2001", cause);

    [Fact]
    public void A_missing_file_is_refused() => AssertRefused("SNN2001", "no such file");

    [Fact]
    public void A_cut_file_is_refused() => AssertRefused(Sketch.Proto(Small).ToByteArray()[..60], "SNN2001", "cut short");

    [Fact]
    public void Deeply_nested_graphs_are_refused()
    {
        ModelProto model = Sketch.Proto(Small);
        for (int depth = 0; depth < 200; depth++)
            model.Graph =
                new GraphProto { Node = { new NodeProto { OpType = "If", Attribute = { new AttributeProto { G = model.Graph } } } } };
        AssertRefused(model.ToByteArray(), "SNN2001", "nested too deeply");
    }

    [Theory]
    [InlineData(1L << 48, "outside the limit")]
    [InlineData(-4, "outside the limit")]
    [InlineData(1L << 26, "holds 8 values")]
    public void A_tensor_that_claims_more_than_it_holds_is_refused(long rows, string cause)
    {
        ModelProto model = Sketch.Proto(Small);
        model.Graph.Initializer[0].Dims[0] = rows;
        AssertRefused(model.ToByteArray(), "SNN2003", cause);
    }

    [Theory]
    [InlineData("0,4; ConstantOfShape i:100000,2000; MatMul x $", "SNN2004")]
    [InlineData("0,4; Tile w:4 i:60000000; Add x $", "SNN2004")]
    [InlineData("0,1000000,1000000; Relu x", "SNN0006")]
    [InlineData("0,2,10000,10000; Mul x w:2,1,1", "SNN0006")]
    [InlineData("2000000000,1000; Relu x", "SNN0006")]
    [InlineData("0,1,4,4; Pad x i:0,0,60000,60000,0,0,0,0", "SNN0006")]
    public void An_absurd_size_is_refused_before_it_is_allocated(string model, string id)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(Sketch.Proto(model).ToByteArray(), id, "");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    [Fact]
    public void A_local_function_is_expanded_unless_it_calls_itself()
    {
        ModelProto model = Sketch.Proto("0,4; own/Leaky x @slope=0.5");
        var body = new NodeProto
        {
            OpType = "LeakyRelu",
            Input = { "a" },
            Output = { "b" },
            Attribute = { new AttributeProto { Name = "alpha", RefAttrName = "slope" } }
        };
        model.Functions.Add(new FunctionProto { Domain = "own", Name = "Leaky", Input = { "a" }, Output = { "b" }, Node = { body } });
        Assert.Equal([-1, -0.5f, 0, 3], Run(model, [-2, -1, 0, 3]));

        (body.Domain, body.OpType) = ("own", "Leaky");
        AssertRefused(model.ToByteArray(), "SNN0006", "nesting of functions");
    }

    [Fact]
    public void An_If_on_a_constant_takes_its_branch()
    {
        ModelProto model = Sketch.Proto("0,2; Size x; Equal $ k:3; y=If $");
        model.Graph.Node[^1].Attribute.Add(new AttributeProto { Name = "then_branch", G = Sketch.Proto("0,2; a=Relu x").Graph });
        model.Graph.Node[^1].Attribute.Add(new AttributeProto { Name = "else_branch", G = Sketch.Proto("0,2; b=Neg x").Graph });
        Assert.Equal([2, -1], Run(model, [-2, 1]));
    }

    [Fact]
    public void External_data_is_read_from_below_the_folder_of_the_model()
    {
        File.WriteAllBytes(
            folder["model/weights/all.bin"], [0, 0, 0, .. Enumerable.Range(1, 8).SelectMany(i => BitConverter.GetBytes((float)i))]);
        Assert.Equal([3, 4], Run(WithExternalData("./weights/all.bin", offset: "3"), [0, 1, 0, 0]));
    }

    [Theory]
    [InlineData("absent.bin", "0", "is missing")]
    [InlineData("inside.bin", "1", "too few")]
    [InlineData("inside.bin", "-1", "no offset")]
    [InlineData("../outside.bin", "0", "outside the model's folder")]
    [InlineData("weights\\..\\..\\outside.bin", "0", "outside the model's folder")]
    [InlineData("ABSOLUTE", "0", "outside the model's folder")]
    [InlineData("link.bin", "0", "outside the model's folder")]
    [InlineData("up/outside.bin", "0", "outside the model's folder")]
    [InlineData("via.bin", "0", "outside the model's folder")]
    public void External_data_that_is_missing_or_elsewhere_is_refused(string location, string offset, string cause)
    {
        File.WriteAllBytes(folder["outside.bin"], new byte[32]);
        File.WriteAllBytes(folder["model/inside.bin"], new byte[32]);
        File.CreateSymbolicLink(folder["model/link.bin"], "../outside.bin");
        Directory.CreateSymbolicLink(folder["model/up"], folder.Path);
        File.CreateSymbolicLink(folder["model/via.bin"], "up/outside.bin");
        AssertRefused(WithExternalData(location == "ABSOLUTE" ? folder["outside.bin"] : location, offset).ToByteArray(), "SNN2002", cause);
    }

    private static ModelProto WithExternalData(string location, string offset)
    {
        ModelProto model = Sketch.Proto(Small);
        TensorProto tensor = model.Graph.Initializer[0];
        tensor.FloatData.Clear();
        tensor.DataLocation = 1;
        tensor.ExternalData.Add([new StringStringEntryProto { Key = "location", Value = location },
            new StringStringEntryProto { Key = "offset", Value = offset }]);
        return model;
    }

    private float[] Run(ModelProto model, float[] sample)
    {
        File.WriteAllBytes(ModelPath, model.ToByteArray());
        return Interpreter.Run(OnnxImporter.Import(ModelPath, _ => { }).Model, new Inputs(1, sample)).Output;
    }

    private void AssertRefused(byte[] content, string id, string cause)
    {
        File.WriteAllBytes(ModelPath, content);
        AssertRefused(id, cause);
    }

    private void AssertRefused(string id, string cause)
    {
        Diagnostic fault = Assert.Single(Sketch.Faults(() => OnnxImporter.Import(ModelPath, _ => { })));
        Assert.Equal((id, ModelPath), (fault.Kind.Id, fault.Place?.File));
        Assert.Contains(cause, fault.Message);
    }
}

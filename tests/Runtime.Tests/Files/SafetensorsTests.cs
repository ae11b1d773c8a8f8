using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Files;

public sealed class SafetensorsTests
{
    [Fact]
    public void Tensors_and_metadata_survive_a_round_trip()
    {
        using SafetensorsReader file = Open(Sound());
        Assert.Equal([1, -2, 3, 4, 5, 6.5f], file.Read("layer \"é\""));
        Assert.Equal([2, 3], file.Tensors["layer \"é\""].Shape);
        Assert.Empty(file.Tensors["scalar"].Shape);
        Assert.Equal([7f], file.Read("scalar"));
        Assert.Equal("two\nlines", file.Metadata["note"]);
    }

    [Fact]
    public void The_data_starts_on_a_multiple_of_eight() => Assert.Equal(0, BitConverter.ToInt64(Sound()) % 8);

    [Theory]
    [InlineData("F16", new byte[] { 0x00, 0x3E, 0x00, 0xC0 })]
    [InlineData("BF16", new byte[] { 0xC0, 0x3F, 0x00, 0xC0 })]
    [InlineData("F64", new byte[] { 0, 0, 0, 0, 0, 0, 0xF8, 0x3F, 0, 0, 0, 0, 0, 0, 0, 0xC0 })]
    public void Other_float_types_are_read(string type, byte[] data)
    {
        string header = $$$"""{"w":{"dtype":"{{{type}}}","shape":[2],"data_offsets":[0,{{{data.Length}}}]}}""";
        using SafetensorsReader file = Open(Made(header, data));
        Assert.Equal([1.5f, -2], file.Read("w"));
    }

    [Theory]
    [InlineData(
        """{"w":{"dtype":"F32","shape":[1000000,1000000,250],"data_offsets":[0,1000000000000000]}}""", "more than 2147483647 elements")]
    [InlineData("""{"w":{"dtype":"F32","shape":[500000000],"data_offsets":[0,2000000000]}}""", "cut short")]
    [InlineData("""{"w":{"dtype":"F32","shape":[3],"data_offsets":[0,8]}}""", "not a JSON table")]
    [InlineData("""{"w":{"dtype":"F32","shape":[-2],"data_offsets":[8,0]}}""", "not a JSON table")]
    [InlineData(
        """{"a":{"dtype":"F32","shape":[2],"data_offsets":[0,8]},"b":{"dtype":"F32","shape":[1],"data_offsets":[4,8]}}""", "overlaps")]
    [InlineData("""{"w":[[[[[[[[[[]]]]]]]]]]}""", "not a JSON table")]
    public void A_header_that_lies_is_refused(string header, string reason) =>
        Assert.Contains(reason, Assert.Throws<ModelFileException>(() => Open(Made(header, new byte[8]))).Message);

    [Fact]
    public void Every_cut_is_noticed()
    {
        byte[] sound = Sound();
        Assert.All(Enumerable.Range(0, sound.Length), length => Assert.Throws<ModelFileException>(() => Open(sound[..length])));
    }

    [Fact]
    public void A_mutated_file_is_read_or_refused()
    {
        foreach (byte[] bytes in Mutations.Of(Sound(), 3000))
        {
            Exception? fault = Record.Exception(() =>
            {
                using SafetensorsReader file = Open(bytes);
                Assert.InRange(file.Tensors.Keys.Sum(name => file.Read(name).Length), 0, bytes.Length);
            });
            Assert.True(fault is null or ModelFileException, $"{fault}");
        }
    }

    private static SafetensorsReader Open(byte[] bytes) => new(new MemoryStream(bytes), "test");

    private static byte[] Made(string header, byte[] data) =>
        [.. BitConverter.GetBytes((long)header.Length), .. Encoding.UTF8.GetBytes(header), .. data];

    private static byte[] Sound()
    {
        var stream = new MemoryStream();
        TensorSource[] tensors = [new("layer \"é\"", [2, 3], [1, -2, 3, 4, 5, 6.5f]), new("scalar", [], [7])];
        Safetensors.Write(stream, tensors, new Dictionary<string, string> { ["note"] = "two\nlines" });
        return stream.ToArray();
    }
}

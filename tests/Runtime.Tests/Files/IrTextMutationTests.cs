using System.Text;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Tests.Files;

public sealed class IrTextMutationTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mutated_text_is_refused_or_prints_back_to_the_same_graph(bool lowered)
    {
        Graph graph = Notation.Parse("2x6x6-3C3-P2-5-2", new NotationOptions { Dropout = 0.25f });
        graph = lowered ? Pipeline.Lower(graph, new LoweringOptions(new LearningOptions())).Training! : graph;
        foreach (byte[] bytes in Mutations.Of(Encoding.UTF8.GetBytes(graph.ToString()), lowered ? 300 : 2000))
        {
            string text = Encoding.UTF8.GetString(bytes), printed = "";
            Exception? fault = Record.Exception(() => printed = GraphParser.Parse(text).ToString());
            Assert.True(fault is null or CompileException, $"{fault}\n{text}");
            if (fault is null)
                Assert.Equal(printed, GraphParser.Parse(printed).ToString());
        }
    }

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("max(1, ")]
    [InlineData("1 + ")]
    public void Deep_nesting_is_refused(string level)
    {
        string text = Notation.Parse("4-3-2", new NotationOptions()).ToString()
            .Replace("fire u", $"fire {string.Concat(Enumerable.Repeat(level, 100_000))}u");
        Assert.Throws<CompileException>(() => GraphParser.Parse(text));
    }
}

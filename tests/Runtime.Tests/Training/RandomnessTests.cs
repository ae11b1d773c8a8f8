using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Training;

public sealed class RandomnessTests
{
    [Fact]
    public void The_generator_is_SplitMix64()
    {
        var random = new SplitMix(0);
        Assert.Equal((0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4UL), (random.Next(), random.Next()));
    }

    [Fact]
    public void Every_order_is_equally_likely()
    {
        int[] order = new int[3];
        var counts = Enumerable.Range(0, 6000).CountBy(epoch =>
        {
            new SplitMix(0).Fork(epoch).Permute(order);
            return string.Concat(order);
        }).ToDictionary();
        Assert.Equal(["012", "021", "102", "120", "201", "210"], counts.Keys.Order());
        Assert.All(counts.Values, count => Assert.InRange(count, 900, 1100));
    }

    [Fact]
    public void Starting_weights_fill_their_range_and_differ_by_name_and_seed()
    {
        float[] values = Initializers.Values("fc1.weight", 10_000, centre: 1, spread: 0.5f, seed: 0);
        Assert.InRange(values.Min(), 0.5, 0.501);
        Assert.InRange(values.Max(), 1.499, 1.5);
        Assert.InRange(values.Average(), 0.99, 1.01);
        Assert.NotEqual(values[0], Initializers.Values("fc2.weight", 1, 1, 0.5f, seed: 0)[0]);
        Assert.NotEqual(values[0], Initializers.Values("fc1.weight", 1, 1, 0.5f, seed: 1)[0]);
    }
}

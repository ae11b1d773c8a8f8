using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class AugmentationTests
{
    [Fact]
    public void Shifts_and_flips_give_exactly_the_moved_and_mirrored_images()
    {
        const int Height = 3, Width = 4;
        var expected = from right in Enumerable.Range(-1, 3)
                       from down in Enumerable.Range(-1, 3)
                       from mirrors in (bool[])[false, true]
                       select string.Join(' ', Enumerable.Range(0, 2 * Height * Width).Select(i =>
                       {
                           (int x, int y) = ((mirrors ? Width - 1 - (i % Width) : i % Width) - right, (i / Width % Height) - down);
                           int plane = i / (Height * Width) * Height * Width;
                           return x is >= 0 and < Width && y is >= 0 and < Height ? 1 + plane + (y * Width) + x : 0;
                       }));
        var augmentation = new Augmentation([2, Height, Width], flip: true, maxShift: 1);
        IEnumerable<string> seen = Enumerable.Range(0, 300).Select(seed =>
        {
            float[] image = [.. Enumerable.Range(1, 2 * Height * Width).Select(value => (float)value)];
            augmentation.Apply(image, (ulong)seed);
            return string.Join(' ', image);
        });
        Assert.Equal(expected.ToHashSet(), seen.ToHashSet());
    }

    [Fact]
    public void Bits_change_as_floats_do()
    {
        var random = new Random(1);
        for (ulong seed = 0; seed < 300; seed++)
        {
            int[] shape = [random.Next(1, 4), random.Next(1, 12), random.Next(1, 12)];
            int size = (int)DataLimits.Product(shape);
            float[] values = [.. Enumerable.Range(0, 3 * size).Select(_ => (float)random.Next(2))];
            ulong[] bits = new ulong[3 * Batch.WordsPerStep(size)], expected = new ulong[bits.Length];
            Feeder.Pack(values, size, bits);
            var augmentation = new Augmentation(shape, flip: true, random.Next(14), erase: 0.5f);
            augmentation.Apply(values, seed);
            augmentation.Apply(bits, seed);
            Feeder.Pack(values, size, expected);
            Assert.Equal(expected, bits);
        }
    }

    [Fact]
    public void Erasing_blanks_up_to_a_quarter_of_the_given_share_of_samples()
    {
        var augmentation = new Augmentation([1, 28, 28], flip: false, maxShift: 0, erase: 0.25f);
        int[] blanks = [.. Enumerable.Range(0, 1000).Select(seed =>
        {
            float[] image = [.. Enumerable.Repeat(1f, 784)];
            augmentation.Apply(image, (ulong)seed);
            return image.AsSpan().Count(0f);
        }).Where(count => count > 0)];
        Assert.InRange(blanks.Length, 200, 300);
        Assert.All(blanks, count => Assert.InRange(count, 16, 196));
    }

    [Fact]
    public void Statistics_are_those_of_each_channel_and_a_constant_one_is_only_centred()
    {
        using var folder = new TemporaryFolder();
        ChannelStatistics statistics = ChannelStatistics.Of(Datasets.Open(folder.Put("a.csv", "1000002,5,a\n1000006,5,b\n")).Test);
        Assert.Equal([0.5f, 1], statistics.Scale);
        Assert.Equal([-500_002, -5], statistics.Shift);
    }
}

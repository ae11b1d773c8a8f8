using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

/// <summary>The routines that turn bits into lists, against a test of each bit.</summary>
[Trait("Category", "Lanes")]
public sealed class EventListingTests : IDisposable
{
    private const int Frames = 70, Stride = 11;

    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Theory]
    [InlineData(0, 9)]
    [InlineData(0.03, 9)]
    [InlineData(0.5, 9)]
    [InlineData(1, 9)]
    [InlineData(0.5, 0)]
    public void A_frames_run_holds_its_events_in_order(double rate, int words)
    {
        const int Earlier = 5;
        Cursor<ulong> bits = Spikes(rate);
        Cursor<ushort> list = arena.Allocate<ushort>(Earlier + (Frames * words * 64) + 32);
        Cursor<int> starts = arena.Allocate<int>(Frames + 1);
        starts[0] = Earlier;

        EventRuns.List(bits, Stride, Frames, words, list, starts);

        Assert.All(Enumerable.Range(0, Frames), frame => Assert.Equal(
            Enumerable.Range(0, words * 64).Where(place => Events.Bit(bits + (frame * Stride), place) == 1),
            (list + starts[frame]).Take(starts[frame + 1] - starts[frame]).ToArray().Select(place => (int)place)));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(64, 64)]
    [InlineData(Frames, 600)]
    public void Transposing_gives_each_input_its_frames_and_clears_the_rest(int frames, int width)
    {
        int words = (frames + 63) / 64;
        Cursor<ulong> bits = Spikes(0.3), byInput = arena.Allocate<ulong>(width * words);
        byInput.Take(width * words).Fill(ulong.MaxValue);

        EventOrder.Transpose(bits, Stride, frames, width, byInput);

        Assert.All(Enumerable.Range(0, width), input => Assert.Equal(
            Enumerable.Range(0, words * 64).Select(frame => frame < frames ? Events.Bit(bits + (frame * Stride), input) : 0),
            Enumerable.Range(0, words * 64).Select(frame => Events.Bit(byInput + (input * words), frame))));
    }

    private Cursor<ulong> Spikes(double rate)
    {
        var random = new Random(3);
        Cursor<ulong> bits = arena.Allocate<ulong>(Frames * Stride);
        for (int bit = 0; bit < Frames * Stride * 64; bit++)
            bits[bit / 64] |= (random.NextDouble() < rate ? 1UL : 0) << bit;
        return bits;
    }
}

using System.Buffers.Binary;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class EventTests : IDisposable
{
    private static readonly DataOptions ThirtyFrames = new() { Steps = 30, EventWindow = TimeSpan.FromMilliseconds(300) };

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("nmnist", 34, 0)]
    [InlineData("aedat2", 128, 0)]
    [InlineData("aedat3", 128, 10)]
    [InlineData("cut-gesture", 128, 3)]
    public void Unsorted_events_fall_between_fixed_edges_in_every_format(string name, int side, int label)
    {
        Dataset samples = Datasets.Open(Fixture(name), ThirtyFrames).Test;
        Assert.Equal([2, side, side], samples.Shape);
        Assert.Equal((InputKind.Spikes, label), (samples.Kind, samples.Label(0)));
        Assert.Equal([(0, ((side + 6) * side) + 5), (1, 1), (29, ((side + 2) * side) + 33)], samples.Spikes(0));
        Assert.All(Enumerable.Range(1, samples.Count - 1), empty => Assert.Empty(samples.Spikes(empty)));
    }

    [Fact]
    public void Bits_are_laid_out_as_a_batch_holds_them()
    {
        ulong[] words = new ulong[30 * 37];
        Datasets.Open(Fixture("nmnist")).Test.ReadSpikes(0, words);
        Assert.Equal(
            [(1365 / 64, 1UL << (1365 % 64)), (37, 2UL), ((29 * 37) + (1257 / 64), 1UL << (1257 % 64))],
            words.Index().Where(word => word.Item != 0));
    }

    [Fact]
    public void Counts_do_not_saturate_and_frames_shrink_to_the_network()
    {
        folder.Put("0/a.bin", [.. Enumerable.Repeat<byte[]>([33, 2, 0, 0, 1], 70_000).SelectMany(record => record)]);
        Dataset samples = Datasets.Open(folder.Path, new() { CountEvents = true, Steps = 1, Shape = [2, 17, 17] }).Test;
        Assert.Equal(InputKind.Sequence, samples.Kind);
        Assert.Equal([(17 + 16, 70_000f)], samples.Values(0).Index().Where(cell => cell.Item != 0));
    }

    [Fact]
    public void A_late_first_event_does_not_move_the_edges()
    {
        folder.Put("0/a.bin", [0, 0, 0x01, 0x86, 0xA0, 0, 240, 0, 0, 0, 1, 0, 0x01, 0x8E, 0x70]);
        Assert.Equal([(10, 0), (11, 1)], Datasets.Open(folder.Path).Test.Spikes(0));
    }

    [Fact]
    public void A_camera_clock_that_wraps_keeps_its_grid_and_an_event_may_start_like_a_comment()
    {
        // The first stamp is 7,296 us past an edge, and the second lies 970,000 us later, beyond the wrap.
        byte[] events = [.. Davis(140, 4_294_007_296), .. Davis(0, 10_000), .. Davis(1 << 9, 10_001)];
        folder.Put("0/a.aedat", [.. "#!AER-DAT2.0\r\n# AEChip: DAVIS240C\r\n"u8, .. events]);
        List<string> notes = [];
        Dataset samples = Datasets.Open(folder.Path, new() { Steps = 100, EventWindow = TimeSpan.FromSeconds(1), Note = notes.Add }).Test;
        Assert.Equal([(0, (179 - 140) * 240), (97, 179 * 240)], samples.Spikes(0));
        Assert.Contains("does not start at 0", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_camera_needs_its_size()
    {
        folder.Put("0/a.aedat", [.. "#!AER-DAT2.0\n"u8, .. Davis(9, 0)]);
        AssertRefused(DataFault.Ambiguous, "--sensor", folder.Path);
        AssertRefused(DataFault.BadValue, "outside the sensor", folder.Path, new() { Sensor = new(8, 8) });
        Assert.Equal([(0, 0)], Datasets.Open(folder.Path, new() { Sensor = new(10, 10) }).Test.Spikes(0));
    }

    [Fact]
    public void Times_of_16_bits_do_not_overflow()
    {
        Dataset samples = Datasets.Open(Fixture("shd")).Test;
        Assert.Equal([700], samples.Shape);
        Assert.Equal([2, 0], samples.AllLabels());
        Assert.Equal([(0, 0), (35, 3), (89, 699)], samples.Spikes(0));
        Assert.Empty(samples.Spikes(1));
    }

    [Fact]
    public void The_lists_of_DVS_Gesture_give_the_splits()
    {
        foreach (string user in (string[])["user01", "user02", "user03", "user04"])
            folder.CopyFixture("aedat3", name => name.Replace("user01", user, StringComparison.Ordinal));
        folder.Put("trials_to_train.txt", "user01.aedat\r\nuser02.aedat\r\n\r\n");
        folder.Put("trials_to_test.txt", "user04.aedat");
        DataSplits data = Datasets.Open(folder.Path);
        Assert.Equal([10, 0, 10, 0], data.Train!.AllLabels());
        Assert.Equal([10, 0], data.Test.AllLabels());
    }

    [Fact]
    public void Saved_settings_bin_in_the_same_way_and_flags_win()
    {
        var given = new DataOptions { EventWindow = TimeSpan.FromMicroseconds(12_345), CountEvents = true };
        var saved = Datasets.Open(Fixture("nmnist"), given).Settings;
        DataOptions again = new DataOptions().WithSaved(saved);
        Assert.Equal((TimeSpan.FromMicroseconds(12_345), true), (again.EventWindow, again.CountEvents));
        Assert.False(new DataOptions { CountEvents = false }.WithSaved(saved).CountEvents);
    }

    [FactNeeding(Needs.Corpus)]
    public void Real_NMNIST_has_its_known_spikes_and_a_limit_mixes_the_classes()
    {
        DataSplits data = Datasets.Open(Needs.CorpusFile("nmnist"));
        Assert.Equal((1000, 100), (data.Train!.Count, data.Test.Count));

        // Counted with NumPy.
        Assert.Equal(255_127, Enumerable.Range(0, 100).Sum(i => data.Test.Values(i).AsSpan().Count(1f)));
        Assert.Equal(Enumerable.Range(0, 10), Datasets.Open(Needs.CorpusFile("nmnist"), new() { Limit = 10 }).Train!.AllLabels());
    }

    [FactNeeding(Needs.Corpus)]
    public void Real_AEDAT_files_give_their_known_events()
    {
        Recording davis = AedatFile.Open(Needs.CorpusFile("events/IMU_translBoxes.aedat"), null);
        Assert.Equal(new Sensor(240, 180), davis.Sensor);
        Assert.Equal((162_771, 82_944), (davis.Events.Count(), davis.Events.Sum(item => item.Polarity)));
        Assert.Empty(AedatFile.Open(Needs.CorpusFile("events/sample_aedat_header.aedat"), null).Events);
        Dataset gestures = Datasets.Open(Needs.CorpusFile("events"), new() { CountEvents = true }).Test;
        Assert.Equal([1, 2, 7, 6], gestures.AllLabels());
        Assert.Equal([1, 1, 3, 3], Enumerable.Range(0, 4).Select(i => gestures.Values(i).Sum()));
    }

    private static byte[] Davis(uint y, uint time)
    {
        byte[] record = new byte[8];
        BinaryPrimitives.WriteUInt64BigEndian(record, ((ulong)y << 54) | time);
        return record;
    }
}

using SnnCompiler.Runtime;

namespace SnnCompiler.Data.Tests;

public sealed class SeriesTests
{
    /// <summary>Two channels. Over two steps of two samples they change by 10, -2 | 0, -9 and by 0, 0 | 1, 1.</summary>
    private static readonly float[] Series = [0, 5, 10, 5, 8, 5, 8, 6, -1, 7];

    [Theory]
    [InlineData("delta", "1000 0000")]
    [InlineData("delta-all", "10000000 00000010")]
    [InlineData("delta-all:threshold=0.5", "10000010 01000110")]
    [InlineData("levels:count=3,low=1,high=25", "110000 100100")]
    [InlineData("levels:count=3,low=1,high=25,smooth=2", "110000 110000")]
    [InlineData("levels:count=3,low=1,high=25,of=value", "110110 100110")]
    [InlineData("bands:count=3,low=1,high=25,width=1", "010000 100100")]
    [InlineData("levels:count=1,relative=3", "11100000 11101100")]
    public void An_encoder_gives_the_spikes_worked_out_by_hand(string spec, string expected)
    {
        Dataset samples = SeriesEncoder.Parse(spec).Encode(2, 5, new Labels([0], ["a"]), new() { Steps = 2 }, _ => Series);
        Assert.Equal(expected, string.Join(' ', samples.Values(0).Chunk(samples.Shape[0]).Select(step => string.Concat(step))));
    }

    [Fact]
    public void A_saved_spec_spells_out_every_setting()
    {
        const string Full = "bands:count=8,low=1,high=64,width=2,of=change,smooth=1,relative=0";
        Assert.Equal(Full, SeriesEncoder.Parse("Bands: count = 8").Spec);
        Assert.Equal(Full, SeriesEncoder.Parse(Full).Spec);
    }

    [Theory]
    [InlineData("morse", "is unknown")]
    [InlineData("delta:count=2", "no setting 'count'")]
    [InlineData("delta:threshold=NaN", "above 0")]
    [InlineData("levels:count=999999", "from 1 to 1024")]
    [InlineData("levels:low=9,high=3", "low below high")]
    [InlineData("levels:count", "malformed")]
    public void A_bad_spec_is_refused(string spec, string words) =>
        AssertRefused(DataFault.BadSetting, words, Fixture("emg"), new() { Encoder = spec });

    [Fact]
    public void A_trial_is_a_run_of_one_gesture_and_is_silent_after_its_end()
    {
        Dataset samples = Datasets.Open(Fixture("emg"), new() { Encoder = "delta-all" }).Test;
        Assert.Equal(["elle", "yo"], samples.Classes);
        Assert.Equal([1, 0], samples.AllLabels());
        Assert.Equal((39, 40), (samples.Steps, samples.Shape[0]));
        Assert.Equal([(0, 0), (0, 7)], samples.Spikes(0));
    }

    [Fact]
    public void Any_array_of_series_takes_an_encoder()
    {
        using var folder = new TemporaryFolder();
        NpyWriter.Write<float>(folder["x.npy"], Series, 1, 5, 2);
        NpyWriter.Write<int>(folder["y.npy"], [0], 1);
        DataSplits data = Datasets.Open(folder.Path, new() { Encoder = "delta", Steps = 4 });
        Assert.Equal([(0, 0), (3, 2)], data.Test.Spikes(0));
        Assert.Equal("delta:threshold=8", data.Settings[DataOptions.EncoderKey]);
    }

    [FactNeeding(Needs.Corpus)]
    public void Real_EMG_is_split_by_recording_session()
    {
        DataSplits data = Datasets.Open(Needs.CorpusFile("emg"), new() { Encoder = "levels" });
        (Dataset train, Dataset validation) = data.SplitValidation(0.1);
        Assert.Equal(
            [(525, 1), (525, 2), (525, 3)],
            new[] { train, validation, data.Test }.Select(part => (part.Count, ((StoredDataset)part).Sessions!.Distinct().Single())));
        Assert.Equal((39, 128, 5), (train.Steps, train.Shape[0], train.Classes.Count));
    }
}

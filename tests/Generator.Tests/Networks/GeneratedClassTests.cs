namespace SnnCompiler.Generator.Tests;

public class GeneratedClassTests
{
    public static TheoryData<Type> Classes => [typeof(ImageNet), typeof(EventNet), typeof(AdaptingByMpdEd), typeof(AdaptingByStbp)];

    [Theory]
    [MemberData(nameof(Classes))]
    public void Fit_learns_what_holds_for_new_samples(Type type)
    {
        using TrainableNetwork net = Trained(type);
        var test = Toy.For(net, 200, seed: 2);
        Assert.InRange(net.Evaluate(test.Samples, test.Labels), 0.9, 1);
    }

    [Theory]
    [MemberData(nameof(Classes))]
    public void A_sample_a_batch_and_a_stream_agree(Type type)
    {
        using TrainableNetwork net = Trained(type);
        var data = Toy.For(net, 37, seed: 2);
        float[] whole = data.OutputsOf(net), stepwise = new float[whole.Length];
        int[] classes = new int[37];
        net.Predict(data.Samples, classes);
        for (int sample = 0; sample < classes.Length; sample++)
        {
            net.Reset();
            int streamed = -1;
            for (int step = 0; step < net.TimeSteps; step++)
            {
                Span<float> output = stepwise.AsSpan(((sample * net.TimeSteps) + step) * 3, 3);
                streamed = net.Step(data[sample].Slice(step * 12 % net.SampleLength, 12), output);
                Assert.Equal(classes[sample], net.Predict(data[sample]));
            }

            Assert.Equal(classes[sample], streamed);
        }

        Assert.Equal(whole, stepwise, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Theory]
    [InlineData(typeof(ImageNet))]
    [InlineData(typeof(EventNet))]
    public void No_call_allocates(Type type)
    {
        using TrainableNetwork net = Fresh(type);
        var data = Toy.For(net, 16);
        float[] outputs = data.OutputsOf(net);
        int[] classes = new int[16];
        long before = 0;
        for (int round = 0; round < 2; round++)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            net.Predict(data[0]);
            net.Predict(data.Samples, classes);
            net.Run(data.Samples, outputs);
            net.Step(data[0][..12]);
            net.Reset();
            net.Train(data.Samples, data.Labels);
            net.Evaluate(data.Samples, data.Labels);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void Training_steps_lower_the_loss()
    {
        using var net = new ImageNet { LearningRate = 0.02f };
        var data = Toy.For(net, 20);
        double[] losses = [.. Enumerable.Range(0, 60).Select(_ => net.Train(data.Samples, data.Labels))];
        Assert.InRange(losses[^1], 0, losses[0] / 2);
    }

    [Fact]
    public void Instances_share_no_state_and_a_seed_fixes_the_result()
    {
        using TrainableNetwork idle = Fresh(typeof(ImageNet)), reseeded = new ImageNet(seed: 4);
        var data = Toy.For(idle, 5);
        float[] before = data.OutputsOf(idle);
        float[][] trained = [.. Enumerable.Range(0, 3).AsParallel().Select(_ =>
        {
            using TrainableNetwork net = Trained(typeof(ImageNet));
            return data.OutputsOf(net);
        })];
        Assert.All(trained, outputs => Assert.Equal(trained[0], outputs));
        Assert.NotEqual(before, trained[0]);
        Assert.Equal(before, data.OutputsOf(idle));
        Assert.NotEqual(before, data.OutputsOf(reseeded));
    }

    [Fact]
    public void Fit_reports_each_batch_and_stops_when_cancelled()
    {
        using var net = new ImageNet(batchSize: 10);
        using var cancellation = new CancellationTokenSource();
        var data = Toy.For(net, 15);
        List<FitProgress> reports = [];
        Assert.Equal(1, net.Fit(data.Samples, data.Labels, epochs: 2, reports.Add).Done);
        Assert.Equal(
            [(1, false, 0.25), (1, true, 0.5), (2, false, 0.75), (2, true, 1)],
            reports.Select(report => (report.Epoch, report.EndsEpoch, report.Done)));

        Assert.Throws<OperationCanceledException>(
            () => net.Fit(data.Samples, data.Labels, int.MaxValue, _ => cancellation.Cancel(), cancellation.Token));
    }

    [Fact]
    public void Misuse_throws_a_plain_exception()
    {
        var net = new ImageNet(batchSize: 2);
        var data = Toy.For(net, 3);
        string message = Assert.Throws<ArgumentException>(() => net.Predict(new float[11])).Message;
        Assert.StartsWith("Expected 12 values, but got 11.", message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => net.Predict(data.Samples, new int[2]));
        Assert.Throws<ArgumentException>(() => net.Run(data.Samples, new float[3]));
        Assert.Throws<ArgumentException>(() => net.Step(data[0], new float[2]));
        Assert.Throws<ArgumentException>(() => net.Train(data.Samples, data.Labels));
        Assert.Throws<ArgumentException>(() => net.Fit(data.Samples, [0, 1, 3], epochs: 1));
        Assert.Throws<ArgumentException>(() => net.Evaluate([], []));
        Assert.Throws<ArgumentOutOfRangeException>(() => net.LearningRate = float.NaN);
        Assert.Throws<ArgumentOutOfRangeException>(() => new ImageNet(batchSize: 0));
        Assert.Throws<NotFiniteNumberException>(() => net.Fit([.. data.Samples.Select(_ => float.NaN)], data.Labels, epochs: 1));

        Assert.Throws<ObjectDisposedException>(() => net.Fit(data.Samples, data.Labels, epochs: 1, _ => net.Dispose()));
        Assert.Throws<ObjectDisposedException>(() => net.Predict(data[0]));
        Assert.Throws<ObjectDisposedException>(() => net.Save(new MemoryStream()));
        Assert.Throws<ObjectDisposedException>(net.Reset);
        net.Dispose();
    }

    internal static TrainableNetwork Trained(Type type)
    {
        TrainableNetwork net = Fresh(type);
        var data = Toy.For(net, 300);
        net.LearningRate = 0.01f;
        net.Fit(data.Samples, data.Labels, epochs: 8);
        return net;
    }

    private static TrainableNetwork Fresh(Type type) => (TrainableNetwork)Activator.CreateInstance(type, 3, 16, 1)!;
}

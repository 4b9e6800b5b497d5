namespace SeamWatch.Formats.Tests;

/// <summary>A scratch folder, the warnings given so far, and traces to write.</summary>
public abstract class FileTests : IDisposable
{
    protected static readonly DateTime Start = new(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);

    private protected ScratchFolder Folder { get; } = new();

    protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Noise whose size wanders from one bit to 28, so that Steim needs every kind of word.</summary>
    private protected static Trace Noise(int samples, double rateHz = 500, string channel = "GPZ", int seed = 1)
    {
        var random = new Random(seed);
        double[] counts = [.. Enumerable.Range(0, samples).Select(i => 1 << (i / 23 % 28))
            .Select(size => (double)random.Next(-size, size))];
        return new Trace(new ChannelId("SW", "G1", "00", channel), Start, rateHz, counts, IsCounts: true);
    }

    private protected static Trace Scaled(Trace trace, Func<double, double> scale) =>
        trace with { Samples = [.. trace.Samples.Select(scale)], IsCounts = false };

    private protected static void AssertSame(Trace expected, Trace actual)
    {
        Assert.Equal(
            (expected.Id, expected.Start, expected.SampleRateHz), (actual.Id, actual.Start, actual.SampleRateHz));
        Assert.Equal(expected.Samples.AsSpan(), actual.Samples.AsSpan());
    }

    protected static string Refusal(Action read) => Assert.Throws<InvalidDataException>(read).Message;

    private protected string Write(string name, params Trace[] traces)
    {
        WaveformWriter.Write(Folder.PathOf(name), traces, Warnings.Add);
        return Folder.PathOf(name);
    }

    private protected byte[] Bytes(string name, params Trace[] traces) => File.ReadAllBytes(Write(name, traces));

    protected string Save(byte[] bytes)
    {
        File.WriteAllBytes(Folder.PathOf("data"), bytes);
        return Folder.PathOf("data");
    }

    protected string Save(string text) => Folder.Write("data", text);

    private protected List<Trace> Read(string path) => WaveformFile.Read(path, Warnings.Add);
}

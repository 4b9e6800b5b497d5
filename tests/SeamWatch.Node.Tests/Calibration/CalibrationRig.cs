using SeamWatch.Node.Calibration;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Calibration;

/// <summary>A calibrator on the second channel of a simulated ADC, whose buffer delays the samples.</summary>
internal sealed class CalibrationRig(int rateHz = 500)
{
    private const int BlockFrames = 32;

    public NodeSettings Settings { get; } = new() { [SettingKey.SampleRateMilliHz] = rateHz * 1000 };

    public int LatencySamples { get; init; } = 70;

    /// <summary>Ground motion, in counts, by the sample's number.</summary>
    public Func<int, double> Ground { get; set; } = _ => 0;

    public int LostBlock { get; init; } = -1;

    /// <summary>How long the last run kept the calibrator busy.</summary>
    public double BusySeconds { get; private set; }

    /// <summary>The largest sample that came after the last run.</summary>
    public int LeftOverCounts { get; private set; }

    public CalibrationResult Run(GeophoneModel geophone)
    {
        SampleLayout layout = SampleLayout.Packed(2);
        var calibrator = new Calibrator(Settings, layout);
        var buffer = new Queue<int>(Enumerable.Range(0, LatencySamples).Select(_ => geophone.Next(false)));
        byte[] block = new byte[BlockFrames * layout.FrameBytes];
        int sample = 0;
        Assert.True(calibrator.Start(1));
        while (calibrator.Busy)
        {
            Assert.True(sample < 60 * rateHz, "The run does not end.");
            bool lost = sample / BlockFrames == LostBlock;
            for (int frame = 0; frame < BlockFrames; frame++)
            {
                buffer.Enqueue(geophone.Next(calibrator.CoilDriven) + (int)Ground(sample++));
                layout.Write(block, frame * layout.FrameBytes, 1, buffer.Dequeue());
            }

            calibrator.Skip(lost ? BlockFrames : 0);
            calibrator.Push(block, 0, lost ? 0 : BlockFrames);
            while (calibrator.Poll())
            {
            }
        }

        var result = new CalibrationResult();
        Assert.False(calibrator.CoilDriven);
        Assert.True(calibrator.TryTakeResult(result));
        Assert.False(calibrator.TryTakeResult(result));
        BusySeconds = (double)sample / rateHz;
        LeftOverCounts = buffer.Concat(Enumerable.Range(0, rateHz / 4).Select(_ => geophone.Next(false))).Max(Math.Abs);
        return result;
    }
}

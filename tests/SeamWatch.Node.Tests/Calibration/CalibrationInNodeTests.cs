using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Calibration;

public class CalibrationInNodeTests
{
    // The boards switch one current source for all their coils.
    [Theory]
    [InlineData(4.5, 0.25, 0, nameof(GeophoneFault.None))]
    [InlineData(4.5, 0.7, 1000, nameof(GeophoneFault.None))]
    [InlineData(28, 0.7, 70, nameof(GeophoneFault.None))]
    [InlineData(28, 0.7, 1000, nameof(GeophoneFault.Open))]
    [InlineData(28, 0.7, 70, nameof(GeophoneFault.Shorted))]
    [InlineData(28, 0.7, 70, nameof(GeophoneFault.Stuck))]
    public void A_calibration_pulse_is_no_detection_on_any_channel_and_the_next_tremor_is(
        double naturalHz, double damping, int latencySamples, string fault)
    {
        const int Frames = 25;
        const int TremorAt = 13_000;
        SampleLayout layout = SampleLayout.Packed(2);
        var node = new SeismicNode(new NodeSettings { [SettingKey.Channels] = 2 }, layout, new FlashModel(32), 1);
        List<long> ticks = [];
        node.Outbox.Recorded = (kind, message) =>
            ticks.AddRange(NodeRecord.Decode(kind, message) is DetectionRecord detection ? [detection.Ticks] : []);
        GeophoneModel[] geophones =
        [
            new(naturalHz, damping, 500, 1) { NoiseCounts = 5, Fault = Enum.Parse<GeophoneFault>(fault) },
            new(4.5, 0.25, 500, 2) { NoiseCounts = 5 },
        ];
        var drive = new Queue<bool>(new bool[latencySamples]);
        byte[] raw = new byte[Frames * layout.FrameBytes];
        for (int sample = 0; sample < TremorAt + 2000;)
        {
            Assert.True(sample != 2000 || node.Calibrator.Start(0));
            for (int frame = 0; frame < Frames; frame++, sample++)
            {
                drive.Enqueue(node.Calibrator.CoilDriven);
                bool driven = drive.Dequeue();
                int ground = sample < TremorAt ? 0 : (int)(500 * Math.Exp((TremorAt - sample) / 40.0)
                    * Math.Sin((sample - TremorAt) * 0.6));
                layout.Write(raw, frame * layout.FrameBytes, 0, geophones[0].Next(driven) + ground);
                layout.Write(raw, frame * layout.FrameBytes, 1, geophones[1].Next(driven) + ground);
            }

            node.PushSamples(raw, 0, Frames);
            while (node.Poll(sample * 2) | node.Calibrator.Poll())
            {
            }
        }

        Assert.Equal(2, ticks.Count);
        Assert.All(ticks, each => Assert.Equal(TremorAt, node.Clock.ToSample(each) / 65536.0, 3.0));
    }
}

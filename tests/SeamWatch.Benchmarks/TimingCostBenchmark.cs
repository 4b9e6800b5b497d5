using SeamWatch.Benchmarks.Cost;
using SeamWatch.Node.Calibration;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Simulation;

namespace SeamWatch.Benchmarks;

/// <summary>
/// The interpreter's work for keeping time, calibrating and saving settings, at 500 Hz in blocks of 32.
/// </summary>
internal static class TimingCostBenchmark
{
    private const int RateHz = 500;
    private const int BlockFrames = 32;
    private const int Seconds = 64;

    public static void Run() => CountingContext.Run(Count);

    private static void Count()
    {
        Console.WriteLine($"PPS in an ADC channel   {Edges() / Seconds,8:N0} IL a second");
        Console.WriteLine($"PPS by interrupt stamp  {Stamps() / Seconds,8:N0} IL a second");
        Console.WriteLine($"Clock, 700 B/s of NMEA  {Clock() / Seconds,8:N0} IL a second");
        Console.WriteLine($"Calibration             {LongestCalibrationCall(),8:N0} IL in its longest call");
        Console.WriteLine($"Saving the settings     {Save(),8:N0} IL");
    }

    private static long Edges()
    {
        SampleLayout layout = SampleLayout.Packed(1);
        byte[] raw = new byte[3 * RateHz * Seconds];
        for (int frame = 0; frame < RateHz * Seconds; frame++)
        {
            layout.Write(raw, 3 * frame, 0, frame % RateHz is >= 100 and < 150 ? 5_000_000 : 0);
        }

        var finder = new PpsEdgeFinder(RateHz, 3, 0, 1, 2);
        return Cost(() =>
        {
            for (int offset = 0; offset < raw.Length; offset += 3 * BlockFrames)
            {
                finder.Push(raw, offset, BlockFrames);
                finder.TryTake(out _);
            }
        });
    }

    private static long Stamps()
    {
        var timer = new PpsStampTimer(RateHz * 1000);
        return Cost(() =>
        {
            for (long sample = 0; sample < RateHz * Seconds; sample += BlockFrames)
            {
                timer.OnSampleStamp(sample, sample * 20_000);
                if (sample % RateHz < BlockFrames)
                {
                    timer.OnPpsStamp(sample * 20_000);
                }

                timer.TryTake(out _);
            }
        });
    }

    private static long Clock()
    {
        var clock = new SampleClock(new NodeSettings());
        var receiver = new GpsReceiver(new DateTime(2026, 3, 1, 0, 0, 0, DateTimeKind.Utc)) { SatelliteSentences = 9 };
        return Cost(() => receiver.Play(Oscillator.Perfect(RateHz), Seconds, clock.OnPps, clock.OnNmea));
    }

    private static long LongestCalibrationCall()
    {
        SampleLayout layout = SampleLayout.Packed(1);
        var calibrator = new Calibrator(new NodeSettings(), layout);
        var geophone = new GeophoneModel(4.5, 0.5, RateHz) { NoiseCounts = 10 };
        byte[] raw = new byte[3 * BlockFrames];
        long longest = 0;
        for (calibrator.Start(0); calibrator.Busy;)
        {
            for (int frame = 0; frame < BlockFrames; frame++)
            {
                layout.Write(raw, 3 * frame, 0, geophone.Next(calibrator.CoilDriven));
            }

            longest = Math.Max(longest, Cost(() => calibrator.Push(raw, 0, BlockFrames)));
            longest = Math.Max(longest, Cost(() => calibrator.Poll()));
        }

        return longest;
    }

    private static long Save()
    {
        var store = new SettingsStore(new FlashModel(SettingsStore.Sectors));
        long most = 0;
        for (int id = 1; id <= 4; id++)
        {
            var settings = new NodeSettings { [Protocol.SettingKey.NodeId] = id };
            most = Math.Max(most, Cost(() => store.Save(settings)));
        }

        return most;
    }

    private static long Cost(Action work)
    {
        long before = IlCounter.Instructions;
        IlCounter.On = true;
        work();
        IlCounter.On = false;
        return IlCounter.Instructions - before;
    }
}

using SeamWatch.Node.Timing;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using Xunit.Abstractions;

namespace SeamWatch.Node.Tests.Timing;

/// <summary>500 Hz from a wandering crystal that is 50 ppm out, with the PPS timed as each board times it.</summary>
public class ClockAccuracyTests(ITestOutputHelper output)
{
    private const int Runs = 20;

    public enum Route
    {
        AdcChannel,
        InterruptStamp,
    }

    [Theory]
    [InlineData(Route.AdcChannel)]
    [InlineData(Route.InterruptStamp)]
    public void Within_50_us_when_locked_and_1_ms_after_ten_minutes_without_pulses(Route route)
    {
        List<double> locked = [];
        List<double> held = [];
        for (int seed = 0; seed < Runs; seed++)
        {
            ClockRig rig = Rig(route, new Oscillator(500, seed % 2 == 0 ? 50 : -50, seed), seed).Run(8);
            while (rig.Seconds < 600)
            {
                Assert.Equal(TimeQuality.Locked, rig.Run(0.77).Quality);
                locked.Add(Math.Abs(rig.ErrorMicroseconds));
            }

            rig.Gps.PpsConnected = false;
            Assert.Equal(TimeQuality.Holdover, rig.Run(600).Quality);
            Assert.InRange(rig.Clock.ErrorBoundMicroseconds(rig.NowQ16), Math.Abs(rig.ErrorMicroseconds), 1500);
            held.Add(Math.Abs(rig.ErrorMicroseconds));
        }

        double percentile99 = locked.Order().ElementAt(locked.Count * 99 / 100);
        output.WriteLine($"{route}: locked p99 {percentile99:F1} us, worst {locked.Max():F1} us; "
            + $"held over, median {held.Order().ElementAt(Runs / 2):F0} us, worst {held.Max():F0} us");
        Assert.InRange(percentile99, 0, 50);
        Assert.InRange(held.Max(), 0, 1000);
    }

    [Theory]
    [InlineData(Route.AdcChannel)]
    [InlineData(Route.InterruptStamp)]
    public void The_lock_follows_a_crystal_that_wanders_ten_times_as_much(Route route)
    {
        ClockRig rig = Rig(route, new Oscillator(500, 50, 3) { SwingPpm = 10, WalkPpm = 0.1 }, 3).Run(8);
        List<double> errors = [];
        while (rig.Seconds < 3600)
        {
            Assert.Equal(TimeQuality.Locked, rig.Run(0.77).Quality);
            errors.Add(Math.Abs(rig.ErrorMicroseconds));
        }

        double percentile99 = errors.Order().ElementAt(errors.Count * 99 / 100);
        rig.Gps.PpsConnected = false;
        output.WriteLine($"{route}: locked p99 {percentile99:F1} us; held over {rig.Run(600).ErrorMicroseconds:F0} us");
        Assert.InRange(percentile99, 0, 50);
    }

    private static ClockRig Rig(Route route, Oscillator oscillator, int seed)
    {
        // The clock is read at the true position of a sample, so the ADC's delay is taken off the pulse instead.
        var rig = new ClockRig(oscillator, null, (SettingKey.CableDelayNanoseconds, 25_000));
        rig.Gps.CableDelaySeconds = 25e-6;
        rig.Gps.JitterSeconds = 100e-9;
        var channel = new PpsChannel(500, AdcFilter.Steep);
        rig.Pps = route == Route.InterruptStamp
            ? Stamped(rig, new Random(seed))
            : pulseQ16 => channel.Pulse(pulseQ16 / 65536.0)
                .ForEach(edgeQ16 => rig.Clock.OnPps(edgeQ16 - (long)(AdcFilter.Steep.DelaySamples * 65536)));
        return rig;
    }

    /// <summary>
    /// The processor has a crystal of its own, a 10 kHz uptime, and up to 10 µs of interrupt latency.
    /// </summary>
    private static Action<long> Stamped(ClockRig rig, Random random)
    {
        var timer = new PpsStampTimer(500_000);
        var uptime = new Oscillator(10_000, (random.NextDouble() * 60) - 30, random.Next());
        long watermark = 0;
        return pulseQ16 =>
        {
            for (; watermark << 16 < pulseQ16; watermark += 32)
            {
                timer.OnSampleStamp(watermark, Stamp(watermark));
            }

            timer.OnPpsStamp(Stamp(pulseQ16 / 65536.0));
            if (timer.TryTake(out long sampleQ16))
            {
                rig.Clock.OnPps(sampleQ16);
            }
        };

        long Stamp(double sample) =>
            (long)uptime.SampleAt(rig.Oscillator.SecondsAt(sample) + (random.NextDouble() * 10e-6)) * 1000;
    }
}

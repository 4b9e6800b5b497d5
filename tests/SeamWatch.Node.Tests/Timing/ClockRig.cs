using SeamWatch.Node.Settings;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Timing;

/// <summary>A clock wired to a simulated receiver and crystal, which know the true time.</summary>
internal sealed class ClockRig
{
    public static readonly DateTime UsualStart = new DateTime(2026, 6, 30, 23, 58, 0, DateTimeKind.Utc)
        .AddTicks(3_141_593);

    public ClockRig(Oscillator? oscillator = null, DateTime? start = null, params (SettingKey Key, int Value)[] changes)
    {
        Oscillator = oscillator ?? new Oscillator(500, 50, seed: 1);
        Start = start ?? UsualStart;
        var settings = new NodeSettings
        {
            [SettingKey.SampleRateMilliHz] = (int)Math.Round(Oscillator.NominalHz * 1000),
        };
        Array.ForEach(changes, change => settings[change.Key] = change.Value);
        Clock = new SampleClock(settings);
        Gps = new GpsReceiver(Start);
        Pps = Clock.OnPps;
    }

    public Oscillator Oscillator { get; }

    public DateTime Start { get; }

    public SampleClock Clock { get; }

    public GpsReceiver Gps { get; }

    /// <summary>The way from the receiver's pulse to the clock.</summary>
    public Action<long> Pps { get; set; }

    public double Seconds { get; private set; }

    public long NowQ16 => Oscillator.SampleQ16At(Seconds);

    public TimeQuality Quality => Clock.QualityAt(NowQ16);

    public double ErrorMicroseconds => ((Clock.ToUtcTicks(NowQ16) - Start.Ticks) / 10.0) - (Seconds * 1e6);

    public ClockRig Run(double seconds)
    {
        Seconds += seconds;
        Gps.Play(Oscillator, Seconds, Pps, Clock.OnNmea);
        return this;
    }

    public void AssertLocked(double expectedErrorMicroseconds = 0)
    {
        Assert.Equal(TimeQuality.Locked, Quality);
        Assert.Equal(expectedErrorMicroseconds, ErrorMicroseconds, 5.0);
    }
}

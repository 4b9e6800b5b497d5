using System;
using nanoFramework.TestFramework;
using SeamWatch.Node.Signal;

namespace SeamWatch.DeviceTests;

/// <summary>What only the board can tell: that its interpreter gets the sums right, and in time.</summary>
[TestClass]
public class SignalTests
{
    private const int RateHz = 500;
    private const int Channels = 3;

    private static readonly SampleLayout Layout = SampleLayout.Packed(Channels);

    [TestMethod]
    public static void A_burst_near_full_scale_has_its_onset_polarity_and_energy()
    {
        const int Amplitude = 4_000_000;
        const int BurstSamples = 40;
        var chain = new SignalChain(Layout, DetectorSettings.ForRate(RateHz));
        byte[] quiet = SecondOfNoise();
        byte[] loud = SecondOfNoise();
        for (int sample = 0; sample < BurstSamples; sample++)
        {
            Layout.Write(loud, sample * Layout.FrameBytes, 1, sample % 4 < 2 ? -Amplitude : Amplitude);
        }

        Play(chain, quiet, seconds: 3);
        Play(chain, loud, seconds: 1);
        Play(chain, quiet, seconds: 4);

        var pulse = new Pulse();
        Assert.IsTrue(chain.TryTakePulse(pulse), "no pulse");
        Assert.AreEqual(1, pulse.Channel);
        Assert.AreEqual(-1, pulse.Polarity);
        long onset = pulse.OnsetQ16 >> 16;
        long percent = pulse.Energy / ((long)Amplitude * Amplitude * BurstSamples / 100);
        Assert.IsTrue(onset is >= (3 * RateHz) - 2 and <= (3 * RateHz) + 1, "onset " + onset.ToString());
        Assert.IsTrue(percent is >= 90 and <= 110, "energy, per cent: " + percent.ToString());
    }

    [TestMethod]
    public static void Three_quiet_channels_take_under_half_of_the_processor()
    {
        var chain = new SignalChain(Layout, DetectorSettings.ForRate(RateHz));
        byte[] quiet = SecondOfNoise();

        long start = Environment.TickCount64;
        Play(chain, quiet, seconds: 10);
        long milliseconds = Environment.TickCount64 - start;

        Assert.IsTrue(milliseconds < 5000, "10 s of samples took " + milliseconds.ToString() + " ms");
    }

    private static void Play(SignalChain chain, byte[] second, int seconds)
    {
        for (int played = 0; played < seconds; played++)
        {
            chain.Push(second, 0, RateHz);
            while (chain.Poll())
            {
            }
        }
    }

    private static byte[] SecondOfNoise()
    {
        byte[] raw = new byte[RateHz * Layout.FrameBytes];
        for (int sample = 0, noise = 1; sample < RateHz * Channels; sample++)
        {
            noise = noise * 75 % 65537;
            Layout.Write(raw, sample / Channels * Layout.FrameBytes, sample % Channels, (noise % 61) - 30);
        }

        return raw;
    }
}

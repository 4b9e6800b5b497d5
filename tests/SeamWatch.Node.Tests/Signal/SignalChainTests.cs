using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

public class SignalChainTests
{
    [Theory]
    [InlineData(100)]
    [InlineData(500)]
    [InlineData(5000)]
    public void Block_size_polling_and_neighbouring_channels_change_nothing(int rateHz)
    {
        double[][] record = [Eventful(1), Eventful(2), Eventful(3)];
        string[] expected = new Detection(rateHz, 3).Push(record, 1).Flush().Described();

        Assert.InRange(expected.Length, 15, 200);
        foreach (int block in new[] { 7, 64, 1000 })
        {
            Assert.Equal(expected, new Detection(rateHz, 3).Push(record, block).Flush().Described());
            Assert.Equal(expected, new Detection(rateHz, 3).Push(record, block, poll: false).Flush().Described());
        }

        Assert.Equal(
            expected.Where(pulse => pulse.StartsWith("Channel=0", StringComparison.Ordinal)),
            Detection.Of(rateHz, record[0]).Described());
    }

    [Theory]
    [InlineData(500)]
    [InlineData(5000)]
    public void Padded_and_offset_binary_frames_give_the_same_pulses_and_samples(int rateHz)
    {
        double[][] record = [Eventful(4), Eventful(5)];
        string[] expected = new Detection(rateHz, 2).Push(record).Flush().Described();
        foreach (SampleLayout layout in new[] { SampleLayout.OffsetBinary(2), new(64, [11, 8], [10, 15], [9, 14]) })
        {
            Detection found = new Detection(DetectorSettings.ForRate(rateHz), layout).Push(record, 33).Flush();
            SampleLayout stored = found.Chain.Layout;
            int held = found.Chain.RingFrames;
            byte[] frames = new byte[held * stored.FrameBytes];

            Assert.Equal(expected, found.Described());
            Assert.True(found.Chain.TryCopyFrames(found.Chain.OldestSample, held, frames, 0));
            Assert.Equal(
                record[1][^held..].Select(value => (int)Math.Clamp(Math.Round(value), -8388608, 8388607)),
                Enumerable.Range(0, held).Select(frame => stored.Read(frames, frame * stored.FrameBytes, 1)));
            Assert.False(found.Chain.TryCopyFrames(found.Chain.OldestSample - 1, 10, frames, 0));
            Assert.InRange(stored.FrameBytes, 6, 8);
        }
    }

    [Fact]
    public void The_quiet_loop_agrees_with_a_plain_STA()
    {
        DetectorSettings settings = DetectorSettings.ForRate(500);
        var ring = new SampleRing(SampleLayout.Packed(1), 2048);
        double[] record =
            [.. Records.Noise(2048, 3e6, 1).Select(value => Math.Clamp(Math.Round(value), -8388608, 8388607))];
        var trigger = new AllenTrigger(ring, 0, settings);
        double baseline = 0, sta = 0;
        for (int sample = 0; sample < record.Length; sample++)
        {
            ring.Layout.Write(ring.Bytes, 3 * sample, 0, (int)record[sample]);
            sta += (Math.Abs(record[sample] - baseline) - sta) / settings.StaSamples;
            baseline += (record[sample] - baseline) / settings.HighPassSamples;
            if (sample % 16 == 15)
            {
                Assert.False(trigger.Scan(sample + 1, int.MaxValue));
                Assert.Equal(sta, trigger.Sta / 64.0, 0.2);
            }
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(500)]
    [InlineData(5000)]
    public void No_pulse_comes_from_before_what_was_settled_whatever_the_gaps(int rateHz)
    {
        var random = new Random(rateHz);
        var found = new Detection(rateHz, 2);
        (long settled, int seen) = (0, 0);
        void Check()
        {
            Assert.All(
                found.Pulses.Skip(seen), pulse => Assert.InRange(pulse.Onset(), settled, found.Chain.SampleCount));
            Assert.All(
                found.Pulses.Skip(seen),
                pulse => Assert.True(pulse is { Energy: >= 0, DurationSamples: > 0, UncertaintyQ16: > 0 }));
            Assert.InRange(found.Chain.SettledUpTo, settled, found.Chain.SampleCount);
            (settled, seen) = (found.Chain.SettledUpTo, found.Pulses.Count);
        }

        for (int seed = 0; seed < 24; seed += 2)
        {
            double[][] record = [Eventful(seed), Eventful(seed + 1)];
            for (int from = 0, to; from < record[0].Length; from = to)
            {
                to = Math.Min(record[0].Length, from + 1 + random.Next(random.Next(2) == 0 ? 30 : 1500));
                found.Push([record[0][from..to], record[1][from..to]], 50, afterBlock: Check);
                found.Chain.Skip(random.Next(3) * random.Next(1500));
            }
        }

        Assert.InRange(seen, 100, 5000);
    }

    [Fact]
    public void A_gap_closes_an_open_pulse_and_its_edges_do_not_trigger()
    {
        double[] before = Records.Noise(1100, 10, 1), after = Records.Noise(2000, 10, 2).Plus(_ => 1e6);
        before.AddRinging(1000, 5000, 8, 100);
        after.AddRinging(60, 500, 8, 20);

        Detection found = new Detection(500).Push([before]);
        Assert.InRange(found.Chain.OpenOnset(0), 999, 1000);
        found.Chain.Skip(400);
        found.Push([after]).Flush();

        Assert.Equal(
            [(1000, true), (1560, false)],
            found.Pulses.Select(pulse => (Math.Round(pulse.Onset() / 5) * 5, pulse.CutShort)));
        Assert.False(found.Chain.TryCopyFrames(1499, 2, new byte[6], 0));
    }

    [Fact]
    public void Nothing_is_detected_while_muted()
    {
        double[] record = Records.Noise(3000, 10, 3);
        record.AddRinging(2000, 500, 8, 20);
        var found = new Detection(500);

        found.Chain.Mute = true;
        found.Push([record]);
        Assert.Equal(3000, found.Chain.SettledUpTo);
        found.Chain.Mute = false;
        found.Push([record]).Flush();

        Assert.Equal(5000, Assert.Single(found.Pulses).Onset(), 1.0);
        Assert.Equal(10, found.Chain.NoiseRms(0), 1.0);
        Assert.Equal(0, found.Chain.Overloads);
    }

    [Fact]
    public void Falling_behind_and_a_full_queue_are_counted()
    {
        double[] record = Records.Noise(41_000, 10, 4);
        for (int pulse = 1; pulse <= 40; pulse++)
        {
            record.AddRinging(1000 * pulse, 500, 8, 20);
        }

        Detection found = new Detection(500).Push([record], record.Length).Flush();

        Assert.True(found.Chain.Overloads > 0);
        Assert.Equal((32, 8), (found.Pulses.Count, found.Chain.PulsesDropped));
    }

    [Fact]
    public void Nothing_is_allocated_while_it_runs()
    {
        SampleLayout layout = SampleLayout.Packed(1);
        double[] record = Eventful(6);
        byte[] raw = new byte[3 * record.Length];
        for (int frame = 0; frame < record.Length; frame++)
        {
            layout.Write(raw, 3 * frame, 0, (int)record[frame]);
        }

        long Run(SignalChain chain, Pulse pulse)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            chain.Push(raw, 0, record.Length);
            chain.Skip(10);
            Assert.True(chain.TryTakePulse(pulse));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run(new SignalChain(layout, DetectorSettings.ForRate(500)), new Pulse());
        Assert.Equal(0, Run(new SignalChain(layout, DetectorSettings.ForRate(500)), new Pulse()));
    }

    [Fact]
    public void Senseless_settings_are_refused_with_the_reason()
    {
        DetectorSettings settings = DetectorSettings.ForRate(500);
        settings.OffRatioPercent = settings.OnRatioPercent + 1;

        Assert.Contains(
            "on level over the off level",
            Assert.Throws<ArgumentException>(() => new SignalChain(SampleLayout.Packed(1), settings)).Message);
        Assert.Contains("50 to 5000", DetectorSettings.ForRate(5001).Validate());
        Assert.All(Enumerable.Range(50, 4951), rateHz => Assert.Null(DetectorSettings.ForRate(rateHz).Validate()));
        Assert.Throws<ArgumentException>(() => SampleLayout.Packed(5));
    }

    /// <summary>Pulses from faint to clipping, with glitches and steps, at random.</summary>
    private static double[] Eventful(int seed)
    {
        var random = new Random(seed);
        double[] record = Records.Noise(12_000, 10, seed);
        for (int at = 100; at < record.Length; at += random.Next(600))
        {
            double size = (random.Next(2) == 0 ? 40 : -40) * Math.Pow(1e6, random.NextDouble() * random.NextDouble());
            switch (random.Next(6))
            {
                case 0:
                    record[at] += size;
                    break;
                case 1:
                    record = record.Plus(sample => sample >= at ? size / 10 : 0);
                    break;
                default:
                    record.AddRinging(at, size, 3 + random.Next(30), 3 + random.Next(40));
                    break;
            }
        }

        return record;
    }
}

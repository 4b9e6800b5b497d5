using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

public class FalseTriggerTests
{
    private const int HourAt100Hz = 360_000;

    [Theory]
    [InlineData("white")]
    [InlineData("red")]
    [InlineData("narrow")]
    [InlineData("swelling")]
    [InlineData("rounding")]
    public void An_hour_of_noise_at_100_Hz_gives_under_ten_triggers(string kind)
    {
        double[] noise = kind switch
        {
            "white" => Records.Noise(HourAt100Hz, 100, 1),
            "red" => Records.Noise(HourAt100Hz, 100, 2, pole: 0.97),
            "narrow" => Records.NarrowNoise(HourAt100Hz, 100, 3, period: 25, bandwidth: 0.01),
            "swelling" =>
            [
                .. Records.Noise(HourAt100Hz, 100, 4).Select((value, at) => value * Math.Pow(3, Math.Sin(at / 4000.0))),
            ],
            _ => Records.Noise(HourAt100Hz, 0.2, 5),
        };

        Assert.InRange(Detection.Of(100, noise).Pulses.Count, 0, 9);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    [InlineData(5000)]
    public void Glitches_and_steps_of_any_size_are_counted_and_give_no_pulse(int rateHz)
    {
        double[] sizes = [90, -150, 400, -3000, 100_000, -4_000_000];
        double[] record = Records.Noise(14_000, 10, 6);
        for (int index = 0; index < sizes.Length; index++)
        {
            record[1000 + (1000 * index)] += 2 * sizes[index];
            record = record.Plus(sample => sample >= 7000 + (1000 * index) ? sizes[index] : 0);
        }

        Detection found = Detection.Of(rateHz, record);

        Assert.Empty(found.Pulses);
        Assert.InRange(found.Chain.Glitches, 5, 6);
        Assert.InRange(found.Chain.Steps, 4, 6);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    [InlineData(5000)]
    public void Weak_pulses_of_a_cycle_or_so_are_not_taken_for_glitches_or_steps(int rateHz)
    {
        double[] record = Records.Noise(201_000, 10, 14);
        for (int pulse = 1; pulse <= 200; pulse++)
        {
            record.AddRinging(1000.37 * pulse, 180, period: 6 + (pulse % 4), decay: 5);
        }

        Detection found = Detection.Of(rateHz, record);

        Assert.Equal(0, found.Chain.Glitches + found.Chain.Steps);
        Assert.InRange(found.Pulses.Count, 190, 201);
    }

    [Theory]
    [InlineData(100, 12)]
    [InlineData(1000, 12)]
    [InlineData(1000, 60)]
    [InlineData(1000, -20)]
    [InlineData(1000, -70)]
    [InlineData(5000, 60)]
    public void A_glitch_beside_a_pulse_spoils_neither_its_pick_nor_its_energy(int rateHz, int samplesBefore)
    {
        double[] record = Records.Noise(3000, 10, 7);
        double truth = record.AddRinging(1500, 500, 8, 10);
        record[1500 - samplesBefore] = -15_000;

        Pulse pulse = Assert.Single(Detection.Of(rateHz, record).Pulses);

        Assert.Equal(1500, pulse.Onset(), 1.0);
        Assert.Equal(1, pulse.Energy / truth, 0.08);
    }

    [Theory]
    [InlineData(100, 60.0, 300)]
    [InlineData(128, 50.0, 300)]
    [InlineData(250, 50.1, 3000)]
    [InlineData(500, 50.0, 60)]
    [InlineData(500, 59.9, 1e6)]
    [InlineData(1000, 49.8, 1000)]
    [InlineData(4000, 60.0, 1000)]
    [InlineData(5000, 50.0, 200)]
    public void Hum_that_comes_on_gives_no_pulse_and_a_tremor_on_top_of_it_is_found(
        int rateHz, double mainsHz, double size)
    {
        int tremor = 3000 + (3 * rateHz);
        double[] record = Records.Noise(tremor + 2000, 10, 8).Plus(sample => sample < 2000 ? 0 : size
            * (Math.Sin(2 * Math.PI * mainsHz * sample / rateHz)
                + (0.3 * Math.Sin(6 * Math.PI * mainsHz * sample / rateHz))));
        record.AddRinging(tremor, 7 * size, 7, 30);

        Detection found = Detection.Of(rateHz, record);

        Assert.Equal(tremor, Assert.Single(found.Pulses).Onset(), 3.0);
        Assert.Equal(1, found.Chain.Hums);
    }

    [Theory]
    [InlineData(500, 0.2)]
    [InlineData(500, 2)]
    [InlineData(5000, 1)]
    public void A_tremor_that_rings_at_50_Hz_is_not_taken_for_hum(int rateHz, double decaySeconds)
    {
        double[] record = Records.Noise(15 * rateHz, 10, 9);
        record.AddRinging(1000, 3000, rateHz / 50.0, decaySeconds * rateHz);

        Assert.Equal(1000, Detection.Of(rateHz, record).Pulses[0].Onset(), 3.0);
    }

    [Theory]
    [InlineData(100, 20)]
    [InlineData(500, 20)]
    [InlineData(500, 40)]
    [InlineData(1000, 100)]
    [InlineData(5000, 300)]
    public void A_steady_tone_of_another_frequency_is_not_taken_for_hum(int rateHz, double hz)
    {
        double[] record = Records.Noise(3 * rateHz + 2000, 10, 9)
            .Plus(at => at >= 1000 && at < 1000 + (3 * rateHz) ? 1000 * Math.Sin(2 * Math.PI * hz * at / rateHz) : 0);

        Assert.Equal(1000, Detection.Of(rateHz, record).Pulses[0].Onset(), 2.0);
    }

    [Theory]
    [InlineData(100, 10)]
    [InlineData(500, 7)]
    [InlineData(5000, 2)]
    public void A_shearer_that_stays_on_gives_one_pulse_and_is_then_the_noise(int rateHz, int secondsToRecover)
    {
        int tremor = 2000 + (secondsToRecover * rateHz);
        int stop = tremor + 30_000;
        double[] record =
        [
            .. Records.Noise(stop + 3000, 10, 10).Select((value, at) => at >= 2000 && at < stop ? 100 * value : value),
        ];
        record.AddRinging(tremor, 10_000, 8, 30);
        record.AddRinging(stop + 1000, 150, 8, 30);

        Detection found = Detection.Of(rateHz, record);

        Assert.Equal([2000, tremor, stop + 1000], found.Pulses.Select(pulse => Math.Round(pulse.Onset() / 10) * 10));
        Assert.Equal([true, false, false], found.Pulses.Select(pulse => pulse.CutShort));
    }

    [Theory]
    [InlineData(100, 300)]
    [InlineData(500, 2000)]
    [InlineData(500, 30_000)]
    [InlineData(5000, 30_000)]
    public void A_weak_pulse_is_found_soon_after_a_full_scale_event(int rateHz, int length)
    {
        double[] shaking = Records.Noise(length, 2e7, 11, pole: 0.8);
        double[] record = Records.Noise(length + 4000, 10, 12)
            .Plus(at => at >= 1000 && at < 1000 + length ? shaking[at - 1000] : 0);
        double truth = record.AddRinging(length + 2000, 200, 8, 30);

        List<Pulse> pulses = Detection.Of(rateHz, record).Pulses;

        Assert.Equal(2, pulses.Count);
        Assert.True(pulses[0].Clipped);
        Assert.Equal(length + 2000, pulses[1].Onset(), 1.5);
        Assert.Equal(1, pulses[1].Energy / truth, 0.12);
    }

    [Fact]
    public void A_coda_that_comes_and_goes_stays_with_its_tremor_and_an_aftershock_in_it_does_not()
    {
        double[] coda = Records.NarrowNoise(20_000, 3000, 15, period: 30, bandwidth: 0.004);
        double[] record = Records.Noise(22_000, 10, 16)
            .Plus(at => at < 2000 ? 0 : coda[at - 2000] * Math.Exp((2000 - at) / 1500.0));
        record.AddRinging(7000, 3000, 8, 30);

        Assert.Equal(
            [2000, 7000],
            Detection.Of(1000, record).Pulses.Take(2).Select(pulse => Math.Round(pulse.Onset() / 10) * 10));
        Assert.InRange(Detection.Of(1000, record).Pulses.Count, 2, 3);
    }

    [Fact]
    public void A_stretch_padded_with_zeros_gives_no_pulse_at_either_edge()
    {
        double[] record = Records.Noise(8000, 10, 13).Plus(_ => 5000);
        Array.Clear(record, 3000, 1500);

        Assert.Empty(Detection.Of(100, record).Pulses);
    }
}

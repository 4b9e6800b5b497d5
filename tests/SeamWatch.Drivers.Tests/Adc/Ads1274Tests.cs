using SeamWatch.Drivers.Adc;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Drivers.Tests.Adc;

public sealed class Ads1274Tests
{
    private readonly BoardClock _clock = new();
    private Oscillator _oscillator;
    private Ads1274Model _chip;
    private Ads1274 _adc;

    public static TheoryData<int, bool> Alignments()
    {
        var data = new TheoryData<int, bool>();
        for (int candidate = 0; candidate < 32; candidate++)
        {
            data.Add(candidate % 16, candidate >= 16);
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(Alignments))]
    public void Channels_are_found_wherever_the_frame_begins(int firstWord, bool pairsSwapped)
    {
        var recorder = new Recorder(Start(500, firstWord, pairsSwapped), _clock)
        {
            OnFrame = (conversion, others) => Assert.Equal([Counts(conversion, 1), Counts(conversion, 2)], others),
        };

        recorder.Run(0.5);

        Assert.InRange(recorder.Delivered, 200, 260);
        Assert.Equal(0, recorder.Lost);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(5000)]
    public void Nothing_is_lost_while_the_loop_is_back_before_the_queue_fills(int rateHz)
    {
        var random = new Random(1);
        var recorder = new Recorder(Start(rateHz), _clock);

        recorder.Run(40_000.0 / rateHz, () => Math.Pow(random.NextDouble(), 4) * 850 / rateHz);

        Assert.Equal(0, recorder.Lost);
        Assert.InRange(recorder.Delivered, 39_000, 41_000);
    }

    [Fact]
    public void An_overrun_is_one_gap_and_the_count_goes_on_true()
    {
        var recorder = new Recorder(Start(500), _clock);
        recorder.Run(1);
        _clock.Advance(5);
        recorder.Run(2);

        Assert.Equal(1, recorder.Gaps);
        Assert.InRange(recorder.Lost, 2500, 2700);
        Assert.InRange(recorder.Delivered + recorder.Lost, 3950, 4010);
    }

    [Fact]
    public void A_block_lost_with_the_queue_nearly_empty_is_a_gap_too()
    {
        var recorder = new Recorder(Start(500), _clock);
        recorder.Run(1);
        _chip.HoldInterrupt(0.064);
        recorder.Run(2);

        Assert.Equal((1, 1), (_chip.BlocksDropped, recorder.Gaps));
        Assert.InRange(recorder.Lost, 32, 9 * 32);
    }

    [Theory]
    [InlineData(500, 1)]
    [InlineData(1000, 2)]
    [InlineData(5000, 3)]
    public void No_mix_of_pauses_losses_and_counter_glitches_shifts_a_sample(int rateHz, int seed)
    {
        var random = new Random(seed);
        var recorder = new Recorder(Start(rateHz, firstWord: 15), _clock);
        double glitchedAt = 0;
        _clock.Pause = () => random.Next(40) == 0 ? random.NextDouble() * 100 / rateHz : 0;
        _chip.CounterError = () =>
        {
            bool glitch = _clock.Seconds > glitchedAt + (500.0 / rateHz) && random.Next(20) == 0;
            glitchedAt = glitch ? _clock.Seconds : glitchedAt;
            return glitch ? 32767 * ((2 * random.Next(2)) - 1) : 0;
        };

        for (int round = 0; round < 60; round++)
        {
            _chip.HoldInterrupt(random.Next(3) == 0 ? random.NextDouble() * 150 / rateHz : 0);
            _clock.Advance(random.NextDouble() * 1300 / rateHz);
            recorder.Run(1000.0 / rateHz, () => random.NextDouble() * 20 / rateHz);
        }

        Assert.Null(_adc.Fault);
        Assert.InRange(recorder.Gaps, 15, 45);
        Assert.InRange(recorder.Delivered, 50_000, 100_000);
    }

    [Fact]
    public void Pulses_keep_their_place_across_a_gap_and_now_is_in_step_with_them()
    {
        var recorder = new Recorder(Start(500), _clock);
        recorder.Run(3);
        _clock.Advance(4.3);
        recorder.Run(3);

        Assert.InRange(recorder.Pulses.Count, 5, 6);
        Assert.All(recorder.Pulses, pulse => Assert.Equal(100.25, pulse % 500, 0.05));
        double now = _oscillator.SampleAt(_clock.Seconds) + Ads1274Model.DelaySamples;
        Assert.Equal(now, recorder.FirstConversion + _adc.SampleNow(), 3.0);
    }

    [Fact]
    public void An_adc_that_is_silent_or_uncounted_from_the_start_is_a_fault()
    {
        Start(500);
        _chip.IsPowered = false;
        Assert.Contains("sends no frames", new Ads1274(_chip, _chip, 3, 500).Fault);

        _chip.IsPowered = true;
        _chip.CounterError = () => (long)_oscillator.SampleAt(_clock.Seconds);
        Assert.Contains("frame clock", new Ads1274(_chip, _chip, 3, 500).Fault);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(2, true)]
    [InlineData(6, true)]
    [InlineData(14, true)]
    public void Frames_that_stop_or_slip_are_never_handed_over(int slipWords, bool powered)
    {
        var recorder = new Recorder(Start(500), _clock);
        recorder.Run(0.5);
        _chip.FirstWord += slipWords;
        _chip.IsPowered = powered;
        recorder.Run(0.5);

        Assert.Contains("stopped or slipped", _adc.Fault);
    }

    private static int Counts(long conversion, int channel) => channel switch
    {
        0 => (int)conversion,
        1 => (int)(conversion * 2_654_435_761) >> 8,
        2 => (int)(conversion % 41) - 20,
        _ => 1 + (int)(2.7e6 * (Math.Tanh((conversion % 500) - 100.25) - Math.Tanh((conversion % 500) - 150))),
    };

    private Ads1274 Start(int rateHz, int firstWord = 0, bool pairsSwapped = true)
    {
        _oscillator = new Oscillator(rateHz, offsetPpm: 50, seed: 1);
        _chip = new Ads1274Model(_clock, _oscillator, Counts) { FirstWord = firstWord, PairsSwapped = pairsSwapped };
        _adc = new Ads1274(_chip, _chip, 3, rateHz);
        Assert.Null(_adc.Fault);
        return _adc;
    }
}

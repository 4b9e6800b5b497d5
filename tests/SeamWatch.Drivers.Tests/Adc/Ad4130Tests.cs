using SeamWatch.Drivers.Adc;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Drivers.Tests.Adc;

public sealed class Ad4130Tests
{
    private readonly BoardClock _clock = new();
    private readonly StampedPin _pps = new();
    private Oscillator _oscillator = new(600, offsetPpm: 50, seed: 1);
    private Ad4130Model _chip;
    private Ad4130 _adc;
    private int _nextSecond = 1;

    [Fact]
    public void Nothing_is_lost_while_the_loop_is_back_before_the_fifo_fills()
    {
        var random = new Random(1);
        Recorder recorder = Start();

        recorder.Run(60, () => Math.Pow(random.NextDouble(), 4) * 0.36);

        Assert.Equal((0, 0), (_chip.SamplesDropped, recorder.Lost));
        Assert.InRange(recorder.Delivered, 35_400, 36_200);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_overrun_is_one_gap_and_the_count_goes_on_true(bool showsErrors)
    {
        Recorder recorder = Start(showsErrors);
        recorder.Run(1);
        _clock.Advance(3);
        recorder.Run(1);

        Assert.Equal(1, recorder.Gaps);
        Assert.InRange(recorder.Lost, 1800, 1920);
        Assert.InRange(recorder.Delivered + recorder.Lost, 2920, 3000);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    [InlineData(false, 3)]
    public void No_mix_of_overruns_collisions_and_false_edges_shifts_a_sample(bool showsErrors, int seed)
    {
        var random = new Random(seed);
        Recorder recorder = Start(showsErrors);
        recorder.Run(0.3);
        _clock.Pause = () => random.Next(30) == 0 ? random.NextDouble() * 0.005 : 0;

        for (int round = 0; round < 100; round++)
        {
            if (random.Next(5) == 0)
            {
                _chip.WatermarkPin.Rise(_clock.Seconds);
            }

            _clock.Advance(random.NextDouble() * 0.6);
            recorder.Run(1);
        }

        Assert.Null(_adc.Fault);
        Assert.InRange(recorder.Gaps, 30, 90);
        Assert.InRange(recorder.Delivered, 55_000, 75_000);
    }

    [Fact]
    public void Bursts_of_false_edges_cannot_drag_the_count()
    {
        var random = new Random(4);
        Recorder recorder = Start();
        recorder.Run(0.3);

        for (int turn = 0; turn < 8000; turn++)
        {
            if (turn % 100 < 40 && random.Next(3) == 0)
            {
                _chip.WatermarkPin.Rise(_clock.Seconds);
            }

            recorder.Run(0.001, () => 0.005 + (0.01 * random.NextDouble()));
        }

        Assert.Null(_adc.Fault);
        Assert.InRange(recorder.Delivered, 15_000, 35_000);
    }

    [Fact]
    public void Pulses_are_placed_among_the_samples_to_the_stamps_resolution()
    {
        Recorder recorder = Start();
        recorder.Run(10.5);
        _clock.Advance(1);
        recorder.Run(10);

        double[] seconds = [.. recorder.Pulses.Select(_oscillator.SecondsAt)];
        Assert.InRange(seconds.Length, 19, 21);
        Assert.All(seconds, second => Assert.Equal(Math.Round(second), second, 110e-6));
        Assert.Equal(_oscillator.SampleAt(_clock.Seconds), recorder.FirstConversion + _adc.SampleNow(), 25.0);
    }

    [Fact]
    public void A_pause_too_long_to_count_through_is_a_fault_and_not_a_guess()
    {
        Recorder recorder = Start();
        recorder.Run(1);
        _clock.Advance(20);
        recorder.Run(1);

        Assert.Contains("could not be counted", _adc.Fault);
        Assert.Equal(0, recorder.Lost);
    }

    [Fact]
    public void A_clock_that_is_two_per_cent_out_is_a_fault()
    {
        _oscillator = Oscillator.Perfect(612);
        Recorder recorder = Start();
        recorder.Run(30);

        Assert.Equal(0, recorder.Delivered);
        Assert.Contains("76.8 kHz", _adc.Fault);
    }

    [Fact]
    public void An_absent_chip_or_a_stuck_phase_signal_is_a_fault()
    {
        Start();
        _adc = new Ad4130(_chip, _clock, new StuckPin(), _chip.WatermarkPin, _pps);
        new Recorder(_adc, _clock, Interrupts).Run(1);
        Assert.Contains("phase signal", _adc.Fault);

        _chip.IsPowered = false;
        Assert.Contains("does not answer", new Ad4130(_chip, _clock, _chip, _chip.WatermarkPin, _pps).Fault);
    }

    private Recorder Start(bool showsErrors = true)
    {
        _chip = new Ad4130Model(_clock, _oscillator, conversion => (int)conversion) { ShowsErrors = showsErrors };
        _adc = new Ad4130(_chip, _clock, _chip, _chip.WatermarkPin, _pps);
        return new Recorder(_adc, _clock, Interrupts);
    }

    private void Interrupts()
    {
        _chip.CatchUp();
        for (; _nextSecond <= _clock.Seconds; _nextSecond++)
        {
            _pps.Rise(_nextSecond);
        }
    }

    private sealed class StuckPin : IPin
    {
        public bool IsHigh { get; set; }
    }
}

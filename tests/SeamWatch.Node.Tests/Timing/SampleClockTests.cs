using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Timing;

public class SampleClockTests
{
    private const long Second = TimeSpan.TicksPerSecond;

    private static readonly DateTime Midnight = new(2026, 7, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly ClockRig _rig = new();

    [Theory]
    [InlineData(50)]
    [InlineData(130.208333)]
    [InlineData(99.99987)]
    [InlineData(4000)]
    public void Perfect_pulses_give_times_to_a_microsecond_at_any_rate_and_date(double rateHz)
    {
        var start = new DateTime(2009, 1, 21, 3, 59, 50, 999, DateTimeKind.Utc);
        ClockRig rig = new ClockRig(Oscillator.Perfect(rateHz), start, (SettingKey.NotBeforeDate, 20090101)).Run(10);
        while (rig.Seconds < 300)
        {
            Assert.Equal(TimeQuality.Locked, rig.Quality);
            Assert.Equal(0, rig.ErrorMicroseconds, 1.0);
            Assert.Equal(rig.NowQ16, rig.Clock.ToSample(rig.Clock.ToUtcTicks(rig.NowQ16)), rateHz * 65536 * 1e-7);
            rig.Run(0.37);
        }
    }

    [Fact]
    public void A_fast_node_is_as_exact_after_twenty_years_of_samples()
    {
        var rig = new ClockRig(Oscillator.Perfect(5000));
        const long Earlier = 20L * 365 * 86_400 * 5000;

        rig.Gps.Play(rig.Oscillator, 20, q16 => rig.Clock.OnPps(q16 + (Earlier << 16)),
            (bytes, offset, count, sample) => rig.Clock.OnNmea(bytes, offset, count, sample + Earlier));

        Assert.Equal(0, rig.Clock.ToUtcTicks((Earlier + 100_000) << 16) - rig.Start.AddSeconds(20).Ticks, 10.0);
    }

    [Fact]
    public void Without_a_fix_time_runs_on_from_the_build_date_and_says_so()
    {
        _rig.Gps.HasFix = false;

        Assert.Equal(TimeQuality.Unsynchronised, _rig.Run(60).Quality);
        Assert.Equal(int.MaxValue, _rig.Clock.ErrorBoundMicroseconds(_rig.NowQ16));
        Assert.Equal(new DateTime(2026, 1, 1, 0, 1, 0).Ticks, _rig.Clock.ToUtcTicks(30_000L << 16));

        _rig.Gps.HasFix = true;
        _rig.Run(7).AssertLocked();
    }

    [Fact]
    public void Pulses_with_a_fix_but_no_date_never_turn_the_time_back()
    {
        byte[] gga = System.Text.Encoding.ASCII.GetBytes(GpsReceiver.Sentence("GPGGA,120000,5015.0,N,01901.0,E,1,08"));
        _rig.Clock.OnNmea(gga, 0, gga.Length, 0);
        for (long sample = 100; sample < 5000; sample += 500)
        {
            long before = _rig.Clock.ToUtcTicks(sample << 16);
            _rig.Clock.OnPps(sample << 16);

            Assert.InRange(_rig.Clock.ToUtcTicks(sample << 16), before, before + Second);
            Assert.Equal(TimeQuality.Unsynchronised, _rig.Clock.QualityAt(sample << 16));
        }
    }

    [Fact]
    public void Through_any_mixture_of_faults_the_error_stays_within_the_bound_that_the_clock_gives()
    {
        int[] seen = new int[4];
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var rig = new ClockRig(new Oscillator(500, random.Next(-100, 100), seed));
            rig.Gps.JitterSeconds = 10e-6;
            rig.Pps = q16 => rig.Clock.OnPps(random.Next(10) == 0 ? q16 - random.Next(1 << 16, 400 << 16) : q16);
            while (rig.Seconds < 1500)
            {
                rig.Gps.HasFix ^= random.Next(rig.Gps.HasFix ? 300 : 100) == 0;
                rig.Gps.PpsConnected ^= random.Next(rig.Gps.PpsConnected ? 300 : 100) == 0;
                rig.Gps.NmeaConnected ^= random.Next(rig.Gps.NmeaConnected ? 300 : 100) == 0;
                rig.Gps.SentenceDelaySeconds = random.Next(30) == 0 ? 1.2 : 0.1;
                seen[(int)rig.Run(0.77).Quality]++;

                Assert.InRange(Math.Abs(rig.ErrorMicroseconds), 0, rig.Quality == TimeQuality.Unsynchronised
                    ? double.MaxValue
                    : rig.Clock.ErrorBoundMicroseconds(rig.NowQ16));
            }
        }

        Assert.All(seen, count => Assert.True(count > 100));
    }

    [Fact]
    public void Sentences_alone_give_coarse_time()
    {
        _rig.Gps.PpsConnected = false;

        Assert.Equal(TimeQuality.Coarse, _rig.Run(25_000).Quality);
        Assert.Equal(0, _rig.ErrorMicroseconds, 1e6);
    }

    [Fact]
    public void The_surface_gives_coarse_time_until_GPS_is_heard_and_never_after()
    {
        _rig.Clock.SetCoarse(_rig.Start.Ticks + (3 * Second), 0);
        Assert.Equal((TimeQuality.Coarse, 3e6), (_rig.Quality, _rig.ErrorMicroseconds));

        _rig.Run(12).Clock.SetCoarse(Midnight.Ticks, _rig.NowQ16 >> 16);
        _rig.AssertLocked();

        _rig.Gps.PpsConnected = _rig.Gps.NmeaConnected = false;
        _rig.Run(600).Clock.SetCoarse(Midnight.Ticks, _rig.NowQ16 >> 16);
        Assert.Equal(TimeQuality.Holdover, _rig.Quality);
    }

    [Fact]
    public void A_surface_whose_own_clock_has_been_reset_is_not_believed()
    {
        _rig.Clock.SetCoarse(DateTime.UnixEpoch.Ticks, 0);
        Assert.Equal(TimeQuality.Unsynchronised, _rig.Quality);

        _rig.Clock.SetCoarse(_rig.Start.Ticks, 0);
        _rig.Clock.SetCoarse(DateTime.UnixEpoch.Ticks, 0);
        Assert.Equal((TimeQuality.Coarse, 0), (_rig.Quality, _rig.ErrorMicroseconds));
    }

    [Fact]
    public void Cable_and_filter_delays_are_taken_off()
    {
        var rig = new ClockRig(
            null, null, (SettingKey.CableDelayNanoseconds, 50_000), (SettingKey.FilterDelayMicroseconds, 3000));
        rig.Gps.CableDelaySeconds = 50e-6;

        // The sample that is converted now shows the ground as it was 3 ms ago.
        rig.Run(20).AssertLocked(-3000);
    }

    [Theory]
    [InlineData(0.02, 0, 80)]
    [InlineData(0.8, 0, 80)]
    [InlineData(0.3, 10, 32)]
    [InlineData(0.6, 8, 7)]
    public void A_sentence_that_ends_after_the_next_pulse_still_names_its_own(
        double delay, int satellites, int bytesPerRead)
    {
        (_rig.Gps.SentenceDelaySeconds, _rig.Gps.SatelliteSentences, _rig.Gps.BytesPerRead) =
            (delay, satellites, bytesPerRead);

        _rig.Run(30).AssertLocked();
    }

    [Fact]
    public void A_receiver_that_is_always_over_a_second_late_is_put_right_by_a_setting()
    {
        var rig = new ClockRig(null, null, (SettingKey.NmeaDelayMilliseconds, 1200));
        rig.Gps.SentenceDelaySeconds = 1.2;

        rig.Run(30).AssertLocked();
    }

    [Fact]
    public void A_few_late_sentences_do_not_move_the_clock()
    {
        int steps = _rig.Run(20).Clock.Steps;
        _rig.Gps.SentenceDelaySeconds = 1.4;
        _rig.Run(2).Gps.SentenceDelaySeconds = 0.1;
        while (_rig.Seconds < 40)
        {
            _rig.Run(0.25).AssertLocked();
        }

        Assert.Equal(steps, _rig.Clock.Steps);
    }

    [Fact]
    public void A_receiver_that_corrects_its_leap_count_is_followed_and_the_step_recorded()
    {
        _rig.Gps.SecondsAhead = 2;
        int steps = _rig.Run(60).Clock.Steps;
        _rig.Gps.SecondsAhead = 0;

        Assert.Equal(TimeQuality.Coarse, _rig.Run(5).Quality);
        _rig.Run(7).AssertLocked();
        Assert.Equal(steps + 1, _rig.Clock.Steps);
    }

    [Fact]
    public void A_leap_second_is_marked_and_the_times_either_side_of_it_stay_right()
    {
        _rig.Gps.LeapSecondAt = Midnight;
        long beforeQ16 = _rig.Run((Midnight - _rig.Start).TotalSeconds - 0.25).NowQ16;

        Assert.Equal(TimeQuality.Coarse, _rig.Run(0.75).Quality);
        _rig.Run(0.6).AssertLocked(-1e6);
        _rig.Run(5).AssertLocked(-1e6);
        Assert.Equal(0, _rig.Clock.ToUtcTicks(beforeQ16) - Midnight.AddSeconds(-0.25).Ticks, 50.0);
        Assert.Equal(beforeQ16, _rig.Clock.ToSample(Midnight.AddSeconds(-0.25).Ticks), 200.0);
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(2048)]
    public void A_receiver_that_missed_a_week_rollover_gives_the_right_date(int weeks)
    {
        _rig.Gps.WeeksBehind = weeks;

        _rig.Run(200).AssertLocked();
    }

    [Fact]
    public void Pulses_from_a_receiver_that_has_lost_its_fix_are_not_followed()
    {
        _rig.Run(100).Gps.HasFix = false;
        _rig.Run(2).Gps.CableDelaySeconds = 100e-6;

        Assert.Equal(TimeQuality.Holdover, _rig.Run(30).Quality);
        Assert.Equal(0, _rig.ErrorMicroseconds, 10.0);
    }

    [Fact]
    public void False_pulses_neither_prevent_a_lock_nor_disturb_it()
    {
        var random = new Random(5);
        _rig.Pps = q16 =>
        {
            _rig.Clock.OnPps(q16);
            _rig.Clock.OnPps(q16 + random.Next(1 << 16, 490 << 16));
        };

        _rig.Run(10);
        while (_rig.Seconds < 200)
        {
            _rig.Run(1).AssertLocked();
        }

        Assert.InRange(_rig.Clock.RejectedPulses, 190, 200);
    }

    [Fact]
    public void A_pulse_that_arrives_twice_counts_once()
    {
        _rig.Pps += _rig.Clock.OnPps;

        _rig.Run(20).AssertLocked();
    }

    [Theory]
    [InlineData(0.064)]
    [InlineData(0.7)]
    [InlineData(-0.002)]
    public void Samples_lost_unseen_end_the_lock_at_once_and_are_then_stepped_over(double seconds)
    {
        int steps = _rig.Run(60).Clock.Steps;
        long beforeQ16 = _rig.Oscillator.SampleQ16At(59.9);
        _rig.Gps.CableDelaySeconds = -seconds;
        _rig.Gps.SentenceDelaySeconds -= seconds;

        Assert.Equal(TimeQuality.Coarse, _rig.Run(2.9).Quality);
        Assert.Equal(TimeQuality.Coarse, _rig.Run(4).Clock.QualityAt(beforeQ16));
        _rig.Run(10).AssertLocked(seconds * 1e6);
        Assert.True(_rig.Clock.Steps > steps);
    }

    [Fact]
    public void Holdover_ends_without_a_step_when_the_pulses_return()
    {
        int steps = _rig.Run(100).Clock.Steps;
        long earlierQ16 = _rig.NowQ16;
        _rig.Gps.PpsConnected = false;
        _rig.Run(900).Gps.PpsConnected = true;

        _rig.Run(8).AssertLocked();
        Assert.Equal(steps, _rig.Clock.Steps);
        Assert.Equal(TimeQuality.Holdover, _rig.Clock.QualityAt(earlierQ16 + (200_000L << 16)));
    }

    [Fact]
    public void Long_holdover_turns_coarse_and_still_locks_again()
    {
        _rig.Run(100).Gps.PpsConnected = false;

        Assert.Equal(TimeQuality.Holdover, _rig.Run(2400).Quality);
        Assert.Equal(TimeQuality.Coarse, _rig.Run(1200).Quality);

        _rig.Gps.PpsConnected = true;
        _rig.Run(8).AssertLocked();
    }

    [Fact]
    public void The_lock_outlasts_a_broken_sentence_line()
    {
        _rig.Run(20).Gps.NmeaConnected = false;

        _rig.Run(1000).AssertLocked();
    }
}

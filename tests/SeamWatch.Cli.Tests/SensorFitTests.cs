using SeamWatch.Formats;
using SeamWatch.Simulation;

namespace SeamWatch.Cli.Tests;

public sealed class SensorFitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The frequencies are the recorder's own. The dampings are those of independent fits to these records.
    [TheoryNeeds(Needs.SharedData)]
    [InlineData("vegik-free-swing", 0.998, 0.01, 0, 0.01)]
    [InlineData("vegik-tap-1", 0.998, 0.01, 0.49, 0.015)]
    [InlineData("vegik-tap-2", 0.998, 0.01, 0.49, 0.015)]
    [InlineData("sm3-release", 0.487, 0.02, 0.63, 0.05)]
    public void Real_seismometers_fit(
        string name, double naturalHz, double hzTolerance, double damping, double tolerance)
    {
        Dictionary<string, string> row =
            Assert.Single(Tool.Rows("sensor", "fit", Repository.SharedData($"sensor-release/{name}.sac")));

        Assert.Equal(naturalHz, row.Number("natural_hz"), hzTolerance);
        Assert.Equal(damping, row.Number("damping"), tolerance);
    }

    [Theory]
    [InlineData(4.5, 0.7, 500, 1)]
    [InlineData(14, 0.3, 5000, 1e-12)]
    [InlineData(28, 0.6, 500, -1e6)]
    [InlineData(1, 0.02, 50, 1)]
    [InlineData(10, 1.3, 1000, 1)]
    public void A_record_of_several_lifts_and_releases_fits_at_any_gain(
        double naturalHz, double damping, int rateHz, double gain)
    {
        var geophone = new GeophoneModel(naturalHz, damping, rateHz) { NoiseCounts = 50, OffsetCounts = 90_000 };
        int stretch = (int)(8 * rateHz / naturalHz);
        double[] samples =
            [.. Enumerable.Range(0, 5 * stretch).Select(i => gain * geophone.Next(i / stretch % 2 == 1))];
        samples[3] = gain * 8e6;

        Dictionary<string, string> row = Assert.Single(Tool.Rows("sensor", "fit", Write(samples, rateHz)));

        Assert.Equal(naturalHz, row.Number("natural_hz"), 0.02 * naturalHz);
        Assert.Equal(damping, row.Number("damping"), 0.02 * damping);
    }

    [Fact]
    public void A_swing_only_twenty_times_the_noise_is_still_fitted()
    {
        var geophone = new GeophoneModel(4.5, 0.5, 500) { NoiseCounts = 11_000 };
        double[] samples = [.. Enumerable.Range(0, 3000).Select(i => (double)geophone.Next(i < 1000))];

        Assert.Equal(
            4.5, Assert.Single(Tool.Rows("sensor", "fit", Write(samples[900..], 500))).Number("natural_hz"), 0.25);
    }

    [Fact]
    public void A_clipped_swing_is_fitted_after_the_clipping()
    {
        var geophone = new GeophoneModel(4.5, 0.2, 500) { NoiseCounts = 50 };
        double[] samples =
            [.. Enumerable.Range(0, 2000).Select(i => Math.Clamp(geophone.Next(i < 1000), -100_000.0, 100_000))];

        Assert.Equal(
            0.2, Assert.Single(Tool.Rows("sensor", "fit", Write(samples[900..], 500))).Number("damping"), 0.004);
    }

    [Theory]
    [InlineData("noise")]
    [InlineData("drift")]
    [InlineData("flat")]
    [InlineData("step")]
    [InlineData("decay")]
    [InlineData("short")]
    public void A_record_without_a_swing_is_refused(string kind)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            double drift = 0;
            double[] samples = [.. Enumerable.Range(0, kind == "short" ? 5 : 2000).Select(i => kind switch
            {
                "flat" => 7,
                "drift" => drift += random.NextDouble() - 0.5,
                "step" => random.NextDouble() + (i > 1200 ? 1000 : 0),
                "decay" => random.NextDouble() + (i > 200 ? 1000 * Math.Exp((200 - i) / 100.0) : 0),
                _ => random.NextDouble(),
            })];

            Tool call = Tool.Run("sensor", "fit", Write(samples, 500));

            Assert.Equal((1, ""), (call.ExitCode, call.Output));
            Assert.Contains("release.sac: no free swing", call.Errors);
        }
    }

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("noise/CA.STS2.EHZ.2011.046.mseed")]
    [InlineData("mine-elk-creek/event_1.mseed")]
    public void Real_ground_motion_is_not_taken_for_a_swing(string file) =>
        Assert.Contains("no free swing stands clear", Tool.Run("sensor", "fit", Repository.SharedData(file)).Errors);

    [Fact]
    public void A_record_that_ends_in_mid_swing_is_fitted_with_a_warning()
    {
        var geophone = new GeophoneModel(4.5, 0.2, 500) { NoiseCounts = 50 };
        double[] samples = [.. Enumerable.Range(0, 1200).Select(i => (double)geophone.Next(i < 1000))];
        string path = Write(samples[900..], 500);

        Assert.Equal(4.5, Assert.Single(Tool.Rows("sensor", "fit", path)).Number("natural_hz"), 0.05);
        Assert.Contains("ends before its swing does", Tool.Run("sensor", "fit", path).Errors);
    }

    private string Write(double[] samples, int rateHz)
    {
        string path = _folder.PathOf("release.sac");
        var trace =
            new Trace(new ChannelId("SW", "G1", "", "GPZ"), DateTime.UnixEpoch, rateHz, samples, IsCounts: false);
        WaveformWriter.Write(path, [trace], _ => { });
        return path;
    }
}

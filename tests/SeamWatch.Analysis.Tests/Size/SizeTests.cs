using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Size;

namespace SeamWatch.Analysis.Tests.Size;

public class SizeTests
{
    private const double Vp = 4000, Vs = 2300, Density = 2500, Joules = 1e5, Gamma = 0.002;

    private static readonly Medium Rock = new(new VelocityModel(Vp, Vs), Density, Gamma);
    private static readonly Point3[] Triaxial = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>The source has nine tenths of its energy in S, where the estimator assumes eight.</summary>
    [Theory]
    [InlineData(3, 0.1)]
    [InlineData(1, 0.2)]
    public void The_flux_gives_back_the_energy_through_spreading_absorption_and_directivity(
        int channels, double tolerance)
    {
        RadiatedEnergy found = RadiatedEnergy.Estimate(default, 10, Stations(60, channels), Rock)!.Value;

        Assert.Equal(1, found.Joules / Joules, tolerance);
        Assert.False(found.IsLowerBound);
    }

    [Fact]
    public void Clipped_stations_do_not_drag_the_energy_down_and_alone_give_a_lower_bound()
    {
        StationFlux[] clipped = [.. Stations(8, 3, loss: 0.01).Select(station => station with { Clipped = true })];
        RadiatedEnergy mixed = RadiatedEnergy.Estimate(default, 10, [.. clipped, .. Stations(3, 3)], Rock)!.Value;
        RadiatedEnergy alone = RadiatedEnergy.Estimate(default, 10, clipped, Rock)!.Value;

        Assert.Equal(1, mixed.Joules / Joules, 0.1);
        Assert.False(mixed.IsLowerBound);
        Assert.True(alone is { IsLowerBound: true, Joules: < Joules });
    }

    [Fact]
    public void A_gain_that_is_a_thousand_times_out_barely_shows() =>
        Assert.Equal(1, RadiatedEnergy.Estimate(
            default, 10, [.. Stations(9, 3), .. Stations(1, 3, loss: 1e6)], Rock)!.Value.Joules / Joules, 0.4);

    [Fact]
    public void The_surface_doubles_the_motion()
    {
        IEnumerable<StationFlux> surface = Stations(5, 3, loss: 4).Select(station => station with { OnSurface = true });

        Assert.Equal(1, RadiatedEnergy.Estimate(default, 10, surface, Rock)!.Value.Joules / Joules, 0.1);
    }

    [Fact]
    public void With_no_place_the_energy_is_bounded_from_below()
    {
        RadiatedEnergy least = RadiatedEnergy.Least(Stations(8, 3), Rock)!.Value;

        Assert.True(least.IsLowerBound);
        Assert.InRange(least.Joules, Joules / 30, Joules);
        Assert.Null(RadiatedEnergy.Least(Stations(1, 3), Rock));
    }

    [Fact]
    public void Q_absorbs_as_its_definition_says()
    {
        // 50 Hz for one second of travel is 50 cycles, each of which loses 2π/Q of the energy.
        var medium = new Medium(new VelocityModel(Vp, Vs), Density, QualityFactor: 100);

        Assert.Equal(Math.PI, medium.Absorbed(default, new Point3(Vs, 0, 0), 50), 1e-12);
    }

    [Theory]
    [InlineData(1e11, 15)]
    [InlineData(3e9, 60)]
    public void A_Brune_pulse_gives_back_its_moment_and_corner(double moment, double cornerHz)
    {
        SourceSpectrum found =
            SourceSpectrum.Estimate(default, [Brune(moment, cornerHz)], Rock with { AbsorptionPerMetre = 0 })!.Value;

        Assert.Equal(1, found.MomentNewtonMetres / moment, 0.1);
        Assert.Equal(1, found.CornerHz / cornerHz, 0.1);
    }

    [Fact]
    public void A_corner_under_the_windows_lowest_frequency_gives_no_moment() =>
        Assert.Null(SourceSpectrum.Estimate(default, [Brune(1e14, 1)], Rock));

    /// <summary>Aki and Richards' far field, u = R·M'(t)/(4πρβ³r), with M'(t) = M·ω²·t·exp(-ωt).</summary>
    private static StationRecord Brune(double moment, double cornerHz)
    {
        const double RateHz = 2000, Metres = 800, PSample = 600;
        var random = new Random(1);
        double sSample = PSample + (RateHz * ((Metres / Vs) - (Metres / Vp))), omega = Math.Tau * cornerHz;
        double Displacement(double sample) => Math.Max(0, (sample - sSample) / RateHz) is var t
            ? Math.Sqrt(0.4) * moment * omega * omega * t * Math.Exp(-omega * t)
                / (4 * Math.PI * Density * Vs * Vs * Vs * Metres)
            : 0;
        double[] Channel(double share) =>
        [
            .. Enumerable.Range(0, 3000)
                .Select(n => Normal.Sample(random, share * RateHz * (Displacement(n + 1) - Displacement(n)), 1e-8)),
        ];
        return new StationRecord(
            new Point3(Metres, 0, 0), false, [Channel(0), Channel(0.6), Channel(0.8)], RateHz, PSample, sSample);
    }

    private static StationFlux[] Stations(int count, int channels, double loss = 1)
    {
        var random = new Random(count);
        Point3 Unit(Point3 vector) => vector * (1 / vector.Length);
        Point3 Any() =>
            Unit(new Point3(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)));
        return
        [
            .. Enumerable.Range(0, count).Select(_ =>
            {
                (Point3 along, Point3 other, double metres) = (Any(), Any(), 200 + (600 * random.NextDouble()));
                Point3 across = Unit(other - (along * other.Dot(along)));
                double perSquareMetre = loss * Joules * Math.Exp(-Gamma * metres) / (4 * Math.PI * metres * metres);
                double Heard(Point3 axis) =>
                    perSquareMetre / Density
                        * ((0.1 * Math.Pow(axis.Dot(along), 2) / Vp) + (0.9 * Math.Pow(axis.Dot(across), 2) / Vs));
                return new StationFlux(
                    along * metres, [.. Triaxial.Take(channels).Select(axis => new ChannelFlux(axis, Heard(axis)))]);
            }),
        ];
    }
}

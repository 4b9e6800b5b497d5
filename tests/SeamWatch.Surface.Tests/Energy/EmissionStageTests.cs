using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using static SeamWatch.Analysis.Energy.EmissionDoubts;

namespace SeamWatch.Surface.Tests.Energy;

public sealed class EmissionStageTests : IDisposable
{
    private readonly SummedMine _mine = new();

    public void Dispose() => _mine.Dispose();

    [Fact]
    public void The_face_advances_and_a_geophone_is_moved()
    {
        Analysis.Point3 moved = SummedMine.Grid(0, 170);
        ChangeFirstStation(
            new Move { From = SummedMine.Start.AddHours(10.2), XMetres = moved.X, YMetres = moved.Y, ZMetres = -700 });
        _mine.Run(0, 30);
        Assert.Equal(30, _mine.Emissions.Count);
        Assert.All(_mine.Emissions, (row, hour) =>
        {
            AssertTrue(row.Smoothed, hour, hour == 10 ? Missing : None);
            AssertTrue(row.Live, hour, hour == 10 ? Missing : None);
        });
    }

    [Fact]
    public void A_geophone_that_the_face_has_passed_is_left_out()
    {
        Analysis.Point3 behind = SummedMine.Grid(0, -30);
        ChangeFirstStation(
            new Move { From = SummedMine.Start, XMetres = behind.X, YMetres = behind.Y, ZMetres = -700 });
        _mine.Run(0, 1);
        AssertTrue(_mine.Emissions[0].Live, 0, Missing);
    }

    [Theory]
    [InlineData("tremor")]
    [InlineData("machinery")]
    [InlineData("electrical")]
    public void A_clipped_pulse_1e8_times_larger_that_is_not_emission_is_taken_off(string kind)
    {
        _mine.AddEvent(2.5, kind, 1e6, flux: 1);
        _mine.Run(0, 4, (hour, sum) =>
            (hour, sum.Station) == (2, "G1") ? sum with { Flux = sum.Flux + 1, Clipped = true } : sum);
        AssertTrue(_mine.Emissions[2].Live, 2, None);
        Assert.Equal(SummedMine.Energy(2) + (kind == "tremor" ? 1e6 : 0),
            _mine.Archive.HazardIn(TimeRange.All).ElementAt(2).Totals.EnergyJoules.Value, 3.0);
    }

    [Fact]
    public void Faulty_channels_are_flagged_and_left_out()
    {
        _mine.Run(0, 7, (hour, sum) => (hour, sum.Station) switch
        {
            (1, "G1") => sum with { Flux = 0, Noise = 0 },
            (2, "G2") => sum with { Flux = sum.Flux / 9, Clipped = true },
            (3, "G3") => sum with { Flux = sum.Flux / 9, LiveSeconds = 1000 },
            (4, "G3") => sum with { Flux = sum.Flux * 0.9, LiveSeconds = 3240 },
            (5, not "G2") => null,
            (6, "G3") => sum with { Flux = sum.Flux * 100 },
            _ => sum,
        });
        EmissionDoubts[] expected =
            [None, Dead | Missing, Clipped, Missing, None, Missing | OneGeophone | GammaCarried, Disagree];
        Assert.All(_mine.Emissions, (row, hour) => AssertTrue(row.Live, hour, expected[hour]));
        Assert.Equal("G3", _mine.Emissions[6].Live.Suspect);
    }

    [Fact]
    public void A_failed_component_is_left_out_of_the_model_too()
    {
        _mine.Run(0, 1, (_, sum) => sum.Channel == "B" ? sum with { Flux = 0 } : sum);
        Assert.Equal((Dead, 4), (_mine.Emissions[0].Live.Doubts, _mine.Emissions[0].Live.Geophones));
        Assert.Equal(1, _mine.Emissions[0].Live.EnergyJoules.Value.Value / SummedMine.Energy(0), 0.15);
    }

    [Fact]
    public void Data_that_comes_late_and_bit_by_bit_gives_the_same_rows()
    {
        using var atOnce = new SummedMine();
        atOnce.Run(0, 250, scatter: 0.3);
        foreach ((int from, int to) in new[]
        {
            (0, 2), (3, 200), (200, 246), (248, 250), (247, 248), (246, 247), (2, 3),
        })
        {
            _mine.Run(from, to, scatter: 0.3);
        }

        Assert.Equal(atOnce.Emissions, _mine.Emissions);
        Assert.Equal(atOnce.Archive.HazardIn(TimeRange.All), _mine.Archive.HazardIn(TimeRange.All));
    }

    [Fact]
    public void A_new_survey_corrects_the_periods_since_the_last()
    {
        Site surveyed = _mine.Site;
        _mine.Site = surveyed with
        {
            Longwalls = [surveyed.Longwalls[0] with { FacePositions = [SummedMine.Survey(0)] }],
        };
        _mine.Run(0, 60);
        Assert.Equal(OldFacePosition, _mine.Emissions[55].Live.Doubts);
        Assert.InRange(_mine.Emissions[55].Live.EnergyJoules.Value.Value / SummedMine.Energy(55), 1.02, 1.2);

        _mine.Site = surveyed;
        _mine.Run(60, 61);
        AssertTrue(_mine.Emissions[55].Live, 55, None);
        Assert.Equal(1, _mine.Archive.HazardIn(TimeRange.All).ElementAt(55)
            .Totals.EmissionJoules / SummedMine.Energy(55), 0.005);
    }

    [Theory]
    [InlineData("shift", new[] { 0, 6, 14, 22, 24 })]
    [InlineData("pass", new[] { 0, 3, 5, 13, 21, 24 })]
    public void Periods_can_be_changed_to_shifts_or_passes(string basis, int[] edges)
    {
        _mine.Run(0, 24);
        _mine.Site = _mine.Site with
        {
            Periods = new Periods { By = Enum.Parse<PeriodBasis>(basis, ignoreCase: true) },
            Longwalls = [_mine.Site.Longwalls[0] with { Passes =
                [SummedMine.Start.AddHours(3), SummedMine.Start.AddHours(5)] }],
        };
        _mine.Update(23, 23);
        Assert.Equal(edges.Length - 1, _mine.Emissions.Count);
        Assert.All(_mine.Emissions, (row, index) => Assert.Equal(
            1, row.Smoothed.EnergyJoules.Value.Value / Enumerable.Range(edges[index], edges[index + 1] - edges[index])
                .Sum(SummedMine.Energy), 0.02));
        Assert.Equal(Partial, _mine.Emissions[^1].Live.Doubts);
        Assert.Equal(
            _mine.Emissions.Sum(row => row.Live.EnergyJoules.Value.Value),
            _mine.Archive.HazardIn(TimeRange.All).Sum(figure => figure.Totals.EmissionJoules), 1e-6);
    }

    [Fact]
    public void Each_longwall_has_its_own_geophones()
    {
        Longwall whole = _mine.Site.Longwalls[0];
        _mine.Site = _mine.Site with
        {
            Longwalls = [whole with { Geophones = ["G1", "G2"] }, whole with { Name = "38", Geophones = ["G3", "G4"] }],
        };
        _mine.Run(0, 1, (_, sum) => sum.Station is "G3" or "G4" ? sum with { Flux = sum.Flux * 10 } : sum);
        Assert.Equal([1, 10], _mine.Emissions.Select(
            row => Math.Round(row.Live.EnergyJoules.Value.Value / SummedMine.Energy(0), 1)));
        Assert.Equal(
            11, _mine.Archive.HazardIn(TimeRange.All).First().Totals.EmissionJoules / SummedMine.Energy(0), 0.1);
    }

    private static void AssertTrue(EmissionValues values, int hour, EmissionDoubts doubts)
    {
        Assert.Equal(doubts, values.Doubts);
        Assert.Equal(1, values.EnergyJoules.Value.Value / SummedMine.Energy(hour), 0.005);
        Assert.Equal(SummedMine.Gamma, values.GammaPerMetre.Value, 5e-5);
    }

    private void ChangeFirstStation(Move move) =>
        _mine.Site = _mine.Site with
        {
            Stations =
            [_mine.Site.Stations[0] with { Moves = [move] }, .. _mine.Site.Stations.Skip(1)]
        };
}

using SeamWatch.Analysis.Hazard;
using SeamWatch.Surface.Hazard;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using SeamWatch.Surface.Tests.Energy;

namespace SeamWatch.Surface.Tests.Hazard;

public sealed class HazardStageTests : IDisposable
{
    private readonly SummedMine _mine = new();

    private List<HazardFigure> Figures => [.. _mine.Archive.HazardIn(TimeRange.All)];

    private List<Alarm> Alarms => [.. _mine.Archive.AlarmsIn(TimeRange.All)];

    public void Dispose() => _mine.Dispose();

    [Fact]
    public void An_empty_archive_has_no_hazard()
    {
        _mine.Update(0, 1);
        Assert.Null(_mine.Archive.LatestHazard());
    }

    [Fact]
    public void Time_with_no_sums_or_only_stuck_channels_is_an_outage_and_silence_is_not()
    {
        _mine.Run(0, 5, (hour, sum) =>
            hour switch { 1 => null, 2 => sum with { Flux = 0, Noise = 0 }, 3 => sum with { Flux = 0 }, _ => sum });
        Assert.Equal([false, true, true, false, false, false],
            Figures.Select(figure => figure.Doubts.HasFlag(HazardDoubts.Outage)));
        Assert.Equal([null, null, 0], Figures[1..4].Select(figure => figure.Totals.EnergyJoules));
        Assert.True(Figures[^1].Doubts.HasFlag(HazardDoubts.Open));
    }

    [Fact]
    public void What_is_unknown_or_doubtful_in_a_total_is_flagged()
    {
        _mine.AddEvent(2.5, "tremor", null);
        _mine.Run(0, 3, (hour, sum) => sum with { Clipped = hour == 1 });
        Assert.Equal(
            [HazardDoubts.None, HazardDoubts.DoubtfulEmission, HazardDoubts.Unsized, HazardDoubts.Open],
            Figures.Select(figure => figure.Totals.Doubts));
    }

    [Fact]
    public void A_tremor_with_no_date_is_not_taken_off_the_sums_of_the_hour_that_it_seems_to_fall_in()
    {
        _mine.Run(0, 3, (_, sum) => sum);
        double[] before = [.. Figures.Select(figure => figure.Totals.EmissionJoules)];
        _mine.AddEvent(1.5, "tremor", 1e9, flux: 1);
        _mine.Archive.Execute("UPDATE detections SET time_quality = 'unsynchronised'");
        _mine.Update(0, 3);

        Assert.True(before[1] > 0);
        Assert.Equal(before, Figures.Select(figure => figure.Totals.EmissionJoules));
    }

    [Fact]
    public void What_a_node_sent_before_it_knew_the_time_is_left_out()
    {
        _mine.AddHour(-5000);
        _mine.AddHour(1);
        _mine.AddEvent(1.5, "tremor", 1e9, flux: 1);
        _mine.AddEvent(90, "tremor", 1e9, flux: 1);
        _mine.Archive.Execute("UPDATE sums SET time_quality = 'unsynchronised'");
        _mine.Archive.Execute("UPDATE detections SET time_quality = 'unsynchronised'");
        _mine.AddHour(0);
        _mine.AddHour(2);
        _mine.Update(-5000, 90);
        Assert.Equal(2, _mine.Emissions.Count);
        Assert.Equal([false, null, false, null], Figures.Select(figure => figure.Exceeded));
    }

    [Fact]
    public void An_imported_catalogue_gives_the_figures_of_its_file_however_it_arrives()
    {
        _mine.Site = Site.OfCatalogue;
        var random = new Random(1);
        (double Hour, double Joules)[] events = [.. Enumerable.Range(0, 900)
            .Select(index => ((index * 3) + random.Next(24) / 8.0, Math.Pow(10, random.Next(7))))];
        foreach (Range part in new Range[] { 100..500, 600..800, 800..801, 801..900, 500..600, 0..100 })
        {
            Array.ForEach(events[part], each => _mine.AddEvent(each.Hour, "tremor", each.Joules, imported: true));
            _mine.Update(events[part][0].Hour, events[part][^1].Hour);
        }

        using var folder = new ScratchFolder();
        string path = folder.Write("c.csv", "time,energy_j\n" + string.Concat(
            events.Select(each => $"{SummedMine.Start.AddHours(each.Hour):O},{each.Joules:0}\n")));
        var tracker = new HazardTracker(new HazardRules(1e5, TimeSpan.FromHours(8)));
        List<HazardFigure> expected =
            [.. Catalogue.Read(path, _mine.Site.HazardCalendar, [], null, Assert.Fail).Select(tracker.Next)];
        Assert.Equal(expected, Figures);
        Assert.All(expected, figure => Assert.Equal(figure.Alarms, Alarms
            .Where(alarm =>
                !alarm.Withdrawn && alarm.Start <= figure.Totals.Start && !(alarm.End <= figure.Totals.Start))
            .Aggregate(AlarmKinds.None, (kinds, alarm) => kinds | alarm.Kind)));
    }

    [Fact]
    public void A_tremor_that_is_both_ours_and_imported_counts_once()
    {
        _mine.AddEvent(0.5, "tremor", 1e4);
        _mine.AddEvent(0.5001, "tremor", 2e4, imported: true);
        _mine.AddEvent(0.7, "tremor", null);
        _mine.AddEvent(0.7001, "tremor", 5e3, imported: true);
        _mine.Run(0, 1);
        Assert.Equal((1.5e4, 2), (Figures[0].Totals.Tremors.EnergyJoules, Figures[0].Totals.Tremors.Tremors));
    }

    [Fact]
    public void A_burst_raises_its_alarm_at_once_and_the_acknowledgement_outlasts_reprocessing()
    {
        _mine.Run(0, 3);
        _mine.AddEvent(3.01, "tremor", 1e7);
        _mine.Update(3.01, 3.01);
        Alarm alarm = Assert.Single(Alarms, each => each.State == AlarmState.Active);
        Assert.Equal((AlarmKinds.Energy, SummedMine.Start.AddHours(3)), (alarm.Kind, alarm.Start));
        Assert.True(_mine.Archive.AcknowledgeAlarm(alarm.Id, "dispatcher", null, SummedMine.Start));
        Assert.False(_mine.Archive.AcknowledgeAlarm(alarm.Id, "another", null, SummedMine.Start));

        _mine.Run(3, 5);
        Assert.Equal(AlarmState.Active, Alarms.Single().State);
        _mine.Run(5, 8);
        _mine.AddEvent(0.5, "tremor", 10);
        _mine.Update(0.5, 0.5);
        Assert.Equal(
            (alarm.Id, AlarmState.Cleared, SummedMine.Start.AddHours(6), "dispatcher"),
            (Alarms.Single().Id, Alarms[0].State, Alarms[0].End, Alarms[0].AcknowledgedBy));
    }

    [Fact]
    public void An_alarm_that_is_no_longer_borne_out_is_kept_as_withdrawn()
    {
        _mine.AddEvent(1.5, "tremor", 1e7);
        _mine.Run(0, 2);
        _mine.Archive.Execute("UPDATE events SET kind = 'machinery'");
        _mine.Update(1.5, 1.5);
        Assert.Equal(AlarmState.Withdrawn, Alarms.Single().State);
    }

    [Fact]
    public void New_limits_apply_to_the_whole_record()
    {
        _mine.Run(0, 12);
        Assert.Empty(Alarms);
        _mine.Site = _mine.Site with { Hazard = new HazardSettings { ClassEnergyJoules = [200, 700, 1000] } };
        _mine.Update(12, 12);
        Assert.Equal("BBCBAABBCBAA", string.Concat(Figures.Select(figure => figure.Class)));
        Assert.Equal([2, 8], Alarms.Select(alarm => (alarm.Start - SummedMine.Start).TotalHours));
    }

    [Fact]
    public void A_tremor_that_is_taken_back_takes_its_periods_with_it()
    {
        _mine.Run(0, 2);
        List<HazardFigure> before = Figures;
        _mine.AddEvent(300, "tremor", 1e3);
        _mine.Update(300, 300);
        _mine.Archive.Execute("DELETE FROM events");
        _mine.Update(300, 300);
        Assert.Equal(before, Figures);
    }
}

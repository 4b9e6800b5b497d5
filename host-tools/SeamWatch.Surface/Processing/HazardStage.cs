using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Surface.Hazard;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// Works out Z, the classes and the alarms. Only the periods that changed are summed again. Every later forecast
/// depends on them, so the forecaster is run on from its last checkpoint before the change.
/// </summary>
internal static class HazardStage
{
    private const string Name = "hazard";
    private const int CheckpointPeriods = 128;

    private static readonly AlarmKinds[] Kinds = [AlarmKinds.Probability, AlarmKinds.Energy, AlarmKinds.Class];

    public static void Update(Archive archive, Site site, TimeRange changed)
    {
        Calendar calendar = site.HazardCalendar;
        var totals = new ArchiveTotals(archive, site, calendar);
        if (totals.Span is not { } span)
        {
            return;
        }

        // With other periods, or a catalogue that now covers more, no stored total can be trusted.
        string summing = $"{Version(calendar, span)} {totals.Catalogued?.Start.Ticks} {totals.Catalogued?.End.Ticks} {site.TimeZone} "
            + StrictJson.Write(new object?[] { site.ShiftStarts, site.Periods, site.Hazard.Periods });
        string settings = summing + SiteFile.ToJson(site);
        string before = archive.SettingsOf(Name) ?? "";
        bool keepTotals = before.StartsWith(summing, StringComparison.Ordinal);

        changed = changed.Widened(EmissionStage.Margin);
        var checkpoint = before == settings ? archive.HazardCheckpointBy(new[] { changed.From, span.To }.Min()) : null;
        var tracker = new HazardTracker(site.Hazard.ToRules(calendar));
        if (checkpoint is { } saved)
        {
            tracker.State.Restore(saved.State);
        }

        TimeRange replayed = span with { From = checkpoint?.Start ?? span.From };
        List<HazardFigure> stored = keepTotals ? [.. archive.HazardIn(replayed with { To = DateTime.MaxValue })] : [];
        List<(DateTime, byte[])> checkpoints = [];
        List<HazardFigure> figures = [];
        foreach (PeriodTotals period in totals.Complete(Summed(totals, calendar, stored, replayed, changed)))
        {
            if (figures.Count > 0 && figures.Count % CheckpointPeriods == 0)
            {
                checkpoints.Add((period.Start, tracker.State.Save()));
            }

            figures.Add(tracker.Next(period));
        }

        int same = figures.Zip(stored).TakeWhile(pair => pair.First == pair.Second).Count();
        if (before == settings && same == figures.Count && same == stored.Count)
        {
            return;
        }

        // A change of settings can change an alarm's cause, and the saved state, with no change in the figures.
        same = before == settings ? same : 0;
        archive.Write(() =>
        {
            DateTime from = same > 0 ? figures[same - 1].Totals.End : checkpoint?.Start ?? DateTime.MinValue;
            Store(archive, site, from, figures.Skip(same));
            archive.StoreHazardCheckpoints(checkpoint?.Start ?? DateTime.MinValue, checkpoints);
            archive.StoreSettings(Name, settings);
        });
    }

    private static string Version(Calendar calendar, TimeRange span) => $"{HazardTracker.Version} {calendar.UsualLength.Ticks} {span.From.Ticks}";

    /// <summary>The stored totals, with those that changed and those that are new summed from the records.</summary>
    private static List<PeriodTotals> Summed(
        ArchiveTotals totals, Calendar calendar, List<HazardFigure> stored, TimeRange replayed, TimeRange changed)
    {
        SortedDictionary<DateTime, PeriodTotals> periods = new(stored.ToDictionary(figure => figure.Totals.Start, figure => figure.Totals));
        TimeRange[] ranges =
        [
            new(new[] { changed.From, replayed.From }.Max(), new[] { changed.To, replayed.To }.Min()),
            replayed with { From = stored.Count > 0 ? stored[^1].Totals.End : replayed.From },
        ];
        foreach (TimeRange range in ranges.Skip(stored.Count > 0 ? 0 : 1).Where(range => range.From <= range.To))
        {
            totals.Tremors(range).ForEach(period => periods[period.Start] = period);
        }

        return [.. periods.Values.TakeWhile(period => period.Start <= calendar.At(replayed.To).Start)];
    }

    private static void Store(Archive archive, Site site, DateTime from, IEnumerable<HazardFigure> figures)
    {
        archive.DeleteHazard(from);
        archive.RewindAlarms(from);
        AlarmKinds standing = archive.LatestHazard()?.Alarms ?? AlarmKinds.None;
        foreach (HazardFigure figure in figures)
        {
            archive.StoreHazard(figure);
            foreach (AlarmKinds kind in Kinds.Where(kind => (figure.Alarms ^ standing).HasFlag(kind)))
            {
                if (figure.Alarms.HasFlag(kind))
                {
                    archive.RaiseAlarm(kind, figure.Totals.Start, Cause(kind, figure, site.Hazard));
                }
                else
                {
                    archive.ClearAlarm(kind, figure.Totals.Start);
                }
            }

            standing = figure.Alarms;
        }
    }

    private static string Cause(AlarmKinds kind, HazardFigure figure, HazardSettings settings) => kind switch
    {
        AlarmKinds.Probability => FormattableString.Invariant(
            $"Indicator Z is {figure.Probability:0.00} for {settings.ThresholdJoules:0.#e0} J or more in the period."),
        AlarmKinds.Energy => FormattableString.Invariant(
            $"The period's energy is {figure.Totals.EnergyJoules:0.#e0} J, against a threshold of {settings.ThresholdJoules:0.#e0} J."),
        _ => $"The indicators are in class {Cells.Text(figure.Class)}.",
    };
}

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

        string summing = Summing(site, totals);
        string settings = summing + SiteFile.ToJson(site);
        string before = archive.SettingsOf(Name) ?? "";
        bool keepTotals = before.StartsWith(summing, StringComparison.Ordinal);

        changed = changed.Widened(EmissionStage.Margin);
        var checkpoint = before == settings ? archive.HazardCheckpointBy(new[] { changed.From, span.To }.Min()) : null;
        TimeRange replayed = span with { From = checkpoint?.Start ?? span.From };
        List<HazardFigure> stored = keepTotals ? [.. archive.HazardIn(replayed with { To = DateTime.MaxValue })] : [];
        (List<HazardFigure> figures, List<(DateTime, byte[])> checkpoints) = Replay(
            site.Hazard.ToRules(calendar),
            checkpoint?.State,
            totals.Complete(Summed(totals, stored, replayed, changed)));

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

    /// <summary>
    /// What the stored totals rest on: with other periods, or another extent of catalogue, none holds.
    /// </summary>
    private static string Summing(Site site, ArchiveTotals totals) => StrictJson.Write(new object?[]
    {
        HazardTracker.Version, totals.Span?.From, totals.Catalogued?.Start, totals.Catalogued?.End,
        site.TimeZone, site.ShiftStarts, site.Periods, site.Hazard.Periods,
    });

    /// <summary>Runs the tracker over the periods, and saves its state at intervals.</summary>
    private static (List<HazardFigure> Figures, List<(DateTime, byte[])> Checkpoints) Replay(
        HazardRules rules, byte[]? state, List<PeriodTotals> periods)
    {
        var tracker = new HazardTracker(rules);
        if (state is not null)
        {
            tracker.State.Restore(state);
        }

        List<(DateTime, byte[])> checkpoints = [];
        List<HazardFigure> figures = [];
        foreach (PeriodTotals period in periods)
        {
            if (figures.Count > 0 && figures.Count % CheckpointPeriods == 0)
            {
                checkpoints.Add((period.Start, tracker.State.Save()));
            }

            figures.Add(tracker.Next(period));
        }

        return (figures, checkpoints);
    }

    /// <summary>The stored totals, with those that changed and those that are new summed from the records.</summary>
    private static List<PeriodTotals> Summed(
        ArchiveTotals totals, List<HazardFigure> stored, TimeRange replayed, TimeRange changed)
    {
        SortedDictionary<DateTime, PeriodTotals> periods =
            new(stored.ToDictionary(figure => figure.Totals.Start, figure => figure.Totals));
        TimeRange[] ranges =
        [
            new(new[] { changed.From, replayed.From }.Max(), new[] { changed.To, replayed.To }.Min()),
            replayed with { From = stored.Count > 0 ? stored[^1].Totals.End : replayed.From },
        ];
        foreach (TimeRange range in ranges.Skip(stored.Count > 0 ? 0 : 1).Where(range => range.From <= range.To))
        {
            totals.Tremors(range).ForEach(period => periods[period.Start] = period);
        }

        return [.. periods.Values.TakeWhile(period => period.Start <= replayed.To)];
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
        AlarmKinds.Energy =>
            FormattableString.Invariant($"The period's energy is {figure.Totals.EnergyJoules:0.#e0} J, ")
            + FormattableString.Invariant($"against a threshold of {settings.ThresholdJoules:0.#e0} J."),
        _ => $"The indicators are in class {Cells.Text(figure.Class)}.",
    };
}

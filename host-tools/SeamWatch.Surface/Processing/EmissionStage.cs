using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Energy;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// Works out each longwall's E and γ from the nodes' sums. A live value rests on a bounded number of earlier periods.
/// Smoothed values are made a fixed block of periods at a time, from that same past and from the next block. So a
/// change reaches a bounded way to either side, and the result does not depend on the order in which data came.
/// </summary>
internal sealed class EmissionStage(Archive archive, Site site, Longwall longwall)
{
    private const string Name = "emission";
    private const int BlockPeriods = 48;

    /// <summary>A pulse can change its event's kind a little way off, and lies in a sum that began before it.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromMinutes(5);

    private readonly Calendar _calendar = site.CalendarOf(longwall);
    private readonly InversionOptions _options = new() { AssumedGammaPerMetre = longwall.AssumedGammaPerMetre };

    private Calendar Blocks => Calendar.ByClock(_calendar.UsualLength * BlockPeriods);

    public static void Update(Archive archive, Site site, TimeRange changed)
    {
        string settings = SiteFile.ToJson(site);
        string? before = archive.SettingsOf(Name);
        if (before != settings)
        {
            FollowSite(archive, site, before is null ? null : SiteFile.Parse(before, $"the site in {archive.Path}"));
            archive.StoreSettings(Name, settings);
        }

        foreach (Longwall longwall in site.Longwalls)
        {
            new EmissionStage(archive, site, longwall).Rework(changed.Widened(Margin));
        }
    }

    /// <summary>A new survey or a moved geophone changes the distances of periods that are already stored.</summary>
    private static void FollowSite(Archive archive, Site site, Site? old)
    {
        IEnumerable<string> names = site.Longwalls.Select(each => each.Name);
        foreach (Longwall gone in old?.Longwalls.ExceptBy(names, each => each.Name) ?? [])
        {
            archive.DeleteEmissions(gone.Name, TimeRange.All);
        }

        if (archive.SumSpan() is not { } span)
        {
            return;
        }

        foreach (Longwall longwall in site.Longwalls)
        {
            var stage = new EmissionStage(archive, site, longwall);
            if (stage.FirstDifference(old, span) is { } first)
            {
                archive.DeleteEmissions(longwall.Name, TimeRange.All with { From = first });
                stage.Rework(span with { From = first });
            }
        }
    }

    private DateTime? FirstDifference(Site? old, TimeRange span)
    {
        if (old?.Longwalls.FirstOrDefault(each => each.Name == longwall.Name) is not { } was)
        {
            return _calendar.At(span.From).Start;
        }

        Calendar oldCalendar = old.CalendarOf(was);
        bool allDiffer = was.AssumedGammaPerMetre != longwall.AssumedGammaPerMetre
            || oldCalendar.UsualLength != _calendar.UsualLength;
        foreach (Period period in archive.PeriodsWithSums(_calendar, span))
        {
            Period oldPeriod = oldCalendar.At(period.Start);
            if (allDiffer || oldPeriod != period || was.WorksIn(period) != longwall.WorksIn(period)
                || !new FaceLayout(old, was, period).SameAs(new FaceLayout(site, longwall, period)))
            {
                return oldPeriod.Start;
            }
        }

        return null;
    }

    private void Rework(TimeRange range)
    {
        List<EmissionInput> fresh = [];
        foreach (Period period in archive.PeriodsWithSums(_calendar, range).Where(period => longwall.WorksIn(period)))
        {
            List<ChannelTotal> channels = ChannelTotals.Read(archive, period, longwall.Geophones);
            EmissionInput? stored = archive.EmissionInputsFrom(longwall.Name, period.Start).FirstOrDefault();
            if (channels.Count > 0 && !(stored?.Period == period && stored.Channels.SequenceEqual(channels)))
            {
                fresh.Add(new EmissionInput(period, channels, MeasuresGamma: false));
            }
        }

        if (fresh.Count > 0)
        {
            Solve(fresh);
        }
    }

    private void Solve(List<EmissionInput> fresh)
    {
        DateTime firstChanged = fresh[0].Period.Start;
        DateTime from = Blocks.At(Blocks.At(firstChanged).Start.AddTicks(-1)).Start;
        (List<FaceReadings> periods, DateTime until) = Load(fresh, from);
        List<Action> writes = [];
        foreach (IGrouping<Period, int> block in Enumerable.Range(0, periods.Count)
            .Where(index => periods[index].Period.Start >= from && periods[index].Period.Start < until)
            .GroupBy(index => Blocks.At(periods[index].Period.Start)))
        {
            DateTime nextEnd = Blocks.At(block.Key.End).End;
            FaceReadings[] past = Past(periods, block.First());
            Emission[] smoothed = Invert(
                [.. past, .. periods.Skip(block.First()).TakeWhile(each => each.Period.Start < nextEnd)]);
            foreach (int index in block)
            {
                FaceReadings period = periods[index];
                var best = EmissionValues.Of(smoothed[past.Length + index - block.First()], longwall.Geophones);
                if (period.Period.Start < firstChanged)
                {
                    writes.Add(() => archive.StoreSmoothedEmission(longwall.Name, period.Period.Start, best));
                    continue;
                }

                var live = EmissionValues.Of(Invert([.. Past(periods, index), period])[^1], longwall.Geophones);
                writes.Add(() => archive.StoreEmission(longwall.Name, period, best, live));
            }
        }

        archive.Write(() => writes.ForEach(write => write()));
    }

    /// <summary>
    /// The periods that the change reaches, with what they rest on, and the time at which its reach ends.
    /// </summary>
    private (List<FaceReadings> Periods, DateTime Until) Load(List<EmissionInput> fresh, DateTime from)
    {
        List<EmissionInput> stored = [.. archive.MeasuringInputsBefore(longwall.Name, from, Inversion.MemoryPeriods)];
        DateTime lastChanged = fresh[^1].Period.Start;
        DateTime? until = null;
        int measuringSince = 0;
        foreach (EmissionInput input in archive.EmissionInputsFrom(longwall.Name, from))
        {
            if (until is { } end && input.Period.Start >= Blocks.At(end).End)
            {
                break;
            }

            stored.Add(input);
            if (input.MeasuresGamma && input.Period.Start > lastChanged && ++measuringSince == Inversion.MemoryPeriods)
            {
                until = Blocks.At(input.Period.Start).End;
            }
        }

        return (
            [
                .. fresh.UnionBy(stored, input => input.Period.Start).OrderBy(input => input.Period.Start)
                    .Select(input => new FaceReadings(site, longwall, input.Period, input.Channels)),
            ],
            until ?? DateTime.MaxValue);
    }

    private static FaceReadings[] Past(List<FaceReadings> periods, int before)
    {
        Stack<FaceReadings> past = [];
        for (int index = before - 1; index >= 0 && past.Count < Inversion.MemoryPeriods; index--)
        {
            if (periods[index].MeasuresGamma)
            {
                past.Push(periods[index]);
            }
        }

        return [.. past];
    }

    private Emission[] Invert(FaceReadings[] periods) =>
        Inversion.Smooth([.. periods.Select(each => each.Survey.Fit(StepOf(each.Period)))], _options);

    private double StepOf(Period period) => (period.Start - DateTime.UnixEpoch) / _calendar.UsualLength;
}

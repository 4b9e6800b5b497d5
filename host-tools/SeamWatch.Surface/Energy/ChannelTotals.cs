using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Energy;

/// <summary>The emission that one channel heard in a period.</summary>
/// <param name="Flux">In m²/s.</param>
/// <param name="LiveSeconds">How long it listened with a known gain. 0 for a channel that was stuck throughout.</param>
internal sealed record ChannelTotal(
    string Station, string Channel, double Flux, double LiveSeconds, long Pulses, bool Clipped);

/// <summary>
/// Adds up the nodes' sums, and takes off what is not emission: a tremor is counted by its own energy.
/// </summary>
internal static class ChannelTotals
{
    /// <summary>What is left of a sum that held nothing but a tremor is rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A sum belongs to the period that it starts in.</summary>
    public static List<ChannelTotal> Read(Archive archive, Period period, IReadOnlyList<string> stations)
    {
        List<Sum> sums =
        [
            .. archive.Query(
                $"""
                SELECT station, channel, start_time, end_time, live_s, pulses, energy_m2_per_s, noise_m_per_s,
                    clipped, stream
                FROM sums WHERE start_time >= ?1 AND start_time < ?2 AND energy_m2_per_s IS NOT NULL
                AND {SumTimes.Dated} ORDER BY start_time, stream, sequence
                """,
                row => new Sum(
                    row.Text(0), row.Text(1), new Period(row.Time(2), row.Time(3)), row.Real(4), row.Integer(5),
                    row.Real(6), Stuck: row.RealOrNull(7) == 0 && row.Integer(5) == 0, row.Flag(8), row.Integer(9)),
                period.Start, period.End).Where(sum => stations.Contains(sum.Station)),
        ];
        if (sums.Count == 0)
        {
            return [];
        }

        ILookup<(string, string), Pulse> pulses = archive.Query(
            $"""
            SELECT d.station, d.channel, d.time, coalesce(d.energy_m2_per_s, 0), d.clipped, e.kind = 'ae', d.stream
            FROM detections d JOIN event_detections m ON m.detection = d.id JOIN events e ON e.id = m.event
            WHERE d.time >= ?1 AND d.time < ?2 AND (e.kind != 'ae' OR d.clipped) AND {SumTimes.Dated}
            ORDER BY d.time, d.sequence
            """,
            row =>
                new Pulse(row.Text(0), row.Text(1), row.Time(2), row.Real(3), row.Flag(4), row.Flag(5), row.Integer(6)),
            period.Start, sums.Max(sum => sum.Period.End)).ToLookup(pulse => (pulse.Station, pulse.Channel));
        return
        [
            .. sums.GroupBy(sum => (sum.Station, sum.Channel))
                .Select(channel => Total([.. channel], [.. pulses[channel.Key]]))
                .OrderBy(total => total.Station, StringComparer.Ordinal)
                .ThenBy(total => total.Channel, StringComparer.Ordinal),
        ];
    }

    private static ChannelTotal Total(Sum[] sums, Pulse[] pulses)
    {
        var total = new ChannelTotal(sums[0].Station, sums[0].Channel, 0, 0, 0, false);
        foreach (Sum sum in sums.Where(sum => !sum.Stuck))
        {
            Pulse[] inside = Array.FindAll(pulses, pulse => pulse.Stream == sum.Stream && sum.Period.Holds(pulse.Time));
            Pulse[] others = Array.FindAll(inside, pulse => !pulse.IsEmission);
            double left = sum.Flux - others.Sum(pulse => pulse.Flux);
            bool onlyOthersClipped = others.Any(pulse => pulse.Clipped)
                && !inside.Any(pulse => pulse is { IsEmission: true, Clipped: true });
            total = total with
            {
                Flux = total.Flux + (left > Rounding * sum.Flux ? left : 0),
                LiveSeconds = total.LiveSeconds + sum.LiveSeconds,
                Pulses = total.Pulses + Math.Max(0, sum.Pulses - others.Length),
                Clipped = total.Clipped || (sum.Clipped && !onlyOthersClipped),
            };
        }

        return total;
    }

    private sealed record Sum(
        string Station, string Channel, Period Period, double LiveSeconds, long Pulses, double Flux, bool Stuck,
        bool Clipped, long Stream);

    private sealed record Pulse(
        string Station, string Channel, DateTime Time, double Flux, bool Clipped, bool IsEmission, long Stream);
}

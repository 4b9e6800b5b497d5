using System.Globalization;
using System.Text;
using System.Text.Json;
using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Protocol;

namespace SeamWatch.Web.Api;

/// <summary>
/// The present state in Prometheus's text format. What is unknown has no sample, and is never given as zero.
/// </summary>
internal sealed class Metrics
{
    private static readonly AlarmKinds[] AlarmKindsEach = [AlarmKinds.Probability, AlarmKinds.Energy, AlarmKinds.Class];

    private readonly StringBuilder _text = new();

    public static string Of(Mine mine)
    {
        var metrics = new Metrics();
        var health = new Health(mine);
        metrics.AddHealth(mine, health);
        metrics.AddHazard(mine);
        metrics.AddEmission(mine);
        metrics.AddNodes(health.Nodes);
        return metrics._text.ToString();
    }

    private static double? Seconds(DateTime? time) => (time - DateTime.UnixEpoch)?.TotalSeconds;

    private static string Label(string name, object value) =>
        $"{name}=\"{Cells.Text(value).Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    private void AddHealth(Mine mine, Health health)
    {
        Add("site_info", "Always 1.", [(Label("site", mine.Site.Name), 1)]);
        Add("health_level", "0 good, 1 warning, 2 fault.", (int)health.Level);
        Add("data_stale", "1 if the figures are not of the present.", health.IsStale ? 1 : 0);
        Add("data_timestamp_seconds", "The end of the newest data.", Seconds(health.DataEnd));
        Add("processing_delay_seconds", "How long the oldest unprocessed data has waited.",
            health.ProcessingDelay.TotalSeconds);
        Add("last_tremor_timestamp_seconds", "The time of the latest tremor.", Seconds(
            mine.Archive.LatestTremorTime()));
    }

    private void AddHazard(Mine mine)
    {
        (HazardFigure? ended, HazardFigure? running) = mine.KnowsEnergies ? mine.LatestHazards() : default;
        List<Alarm> alarms = mine.OpenAlarms();
        Add("hazard_probability", "Indicator Z for the running period.", running?.Probability);
        Add("hazard_class", "The higher indicator class of the running and the last period: 0 for a to 3 for d.",
            (int?)new[] { ended?.Class, running?.Class }.Max());
        Add("hazard_threshold_joules", "The energy that Z is about.", mine.Site.Hazard.ThresholdJoules);
        Add("period_energy_joules", "Of tremors and emission, so far in the running period.",
            running?.Totals.EnergyJoules);
        Add("period_tremors", "Tremors so far in the running period.",
            mine.Archive.LatestHazard()?.Totals.Tremors.Tremors);
        Add("alarm_active", "1 while an alarm of this kind stands.", AlarmKindsEach.Select(
            kind => (Label("kind", kind),
                (double?)alarms.Count(alarm => alarm.Kind == kind && alarm.State == AlarmState.Active))));
        Add("alarms_unacknowledged", "Standing alarms, and those of the last day, that nobody has acknowledged.",
            alarms.Count(alarm => alarm.AcknowledgedAt is null));
    }

    private void AddEmission(Mine mine)
    {
        List<EmissionRow> rows = [.. mine.LatestEmissions().Select(each => each.Ended).OfType<EmissionRow>()];
        IEnumerable<(string, double?)> Bounds(Func<EmissionValues, Estimate?> choose) =>
            from row in rows
            let estimate = choose(row.Smoothed)
            from bound in new[] { (Name: "value", estimate?.Value), (Name: "low", Value: estimate?.Low),
                (Name: "high", Value: estimate?.High) }
            select ($"{Label("longwall", row.Longwall)},{Label("estimate", bound.Name)}", bound.Value);

        Add("emission_joules", "E in the last period that has ended, with its 90% interval.",
            Bounds(values => values.EnergyJoules));
        Add("absorption_per_meter", "Gamma in the last period that has ended, with its 90% interval.",
            Bounds(values => values.GammaPerMetre));
        Add("emission_timestamp_seconds", "When that period ended.",
            rows.Select(row => (Label("longwall", row.Longwall), Seconds(row.Period.End))));
    }

    private void AddNodes(List<NodeState> nodes)
    {
        static string Labels(NodeState node) => $"{Label("node", node.Node)},{Label("station", node.Name)}";
        void AddEach(string name, string help, Func<NodeState, double?> value) =>
            Add(name, help, nodes.Select(node => (Labels(node), value(node))));

        AddEach("node_up", "0 if the node is silent.", node => node.IsSilent ? 0 : 1);
        AddEach("node_health_level", "0 good, 1 warning, 2 fault.", node => (int)node.Level);
        AddEach("node_heard_timestamp_seconds", "When its last status came.", node => Seconds(node.Heard?.LastHeard));
        AddEach("node_time_quality", "0 unsynchronised, 1 coarse, 2 holdover, 3 locked.",
            node => (int?)node.Heard?.Status.Quality);
        AddEach("node_backlog_records", "Records that it has still to deliver.", node => node.Heard?.Status.Backlog);
        AddEach("node_flash_full_ratio", "The share of its flash that they take.",
            node => node.Heard?.Status.FullPercent / 100.0);

        // The CAN controller's two error counts fall as well as rise, so they are no counters to Prometheus.
        foreach (NodeCounter counter in Enum.GetValues<NodeCounter>())
        {
            string name = JsonNamingPolicy.SnakeCaseLower.ConvertName(counter.ToString());
            AddEach(
                counter is NodeCounter.TransmitErrors or NodeCounter.ReceiveErrors
                    ? $"node_{name}"
                    : $"node_{name}_total",
                $"The node's count of {name.Replace('_', ' ')}.",
                    node => (uint?)node.Heard?.Status.Counters[(int)counter]);
        }
    }

    private void Add(string name, string help, double? value) => Add(name, help, [("", value)]);

    private void Add(string name, string help, IEnumerable<(string Labels, double? Value)> samples)
    {
        string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        _text.Append(CultureInfo.InvariantCulture, $"# HELP seamwatch_{name} {help}\n# TYPE seamwatch_{name} {type}\n");
        foreach ((string labels, double? value) in samples.Where(sample => sample.Value is not null))
        {
            string number = value == double.PositiveInfinity
                ? "+Inf"
                : value!.Value.ToString(CultureInfo.InvariantCulture);
            _text.Append(
                CultureInfo.InvariantCulture,
                $"seamwatch_{name}{(labels.Length > 0 ? $"{{{labels}}}" : "")} {number}\n");
        }
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Api;

/// <summary>
/// The JSON that the API and MQTT give. Its keys are written out here, and not taken from our own types, because they
/// are kept for ever. Where a command lists the same thing, the keys are its columns.
/// </summary>
internal static class Documents
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerOptions.Default)
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters =
            { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new TimeWriter(), new FiniteWriter() },
    };

    public static string ToJson(object document) => JsonSerializer.Serialize(document, Options);

    public static object Of(ListedEvent each) => new
    {
        @event = each.Id,
        time = each.Time,
        kind = each.Kind,
        stations = each.Stations,
        x_m = each.Position?.X,
        y_m = each.Position?.Y,
        z_m = each.Position?.Z,
        error_m = each.ErrorMetres,
        rms_s = each.RmsSeconds,
        energy_j = each.EnergyJoules,
        magnitude = each.Magnitude,
        moment_n_m = each.MomentNewtonMetres,
        corner_hz = each.CornerHz,
        multiplet = each.Multiplet,
        flag = each.Flag,
    };

    public static object Of(EventPick pick) => new
    {
        station = pick.Station,
        channel = pick.Channel,
        phase = pick.Phase,
        time = pick.Time,
        time_error_s = pick.ErrorSeconds,
        residual_s = pick.ResidualSeconds,
        used = pick.Used,
        picker = pick.Picker,
        automatic_time = pick.AutomaticTime,
    };

    public static object Of(Mine mine, HazardFigure figure) => new
    {
        period_start = figure.Totals.Start,
        period_end = figure.Totals.End,
        probability = mine.KnowsEnergies ? figure.Probability : (double?)null,
        energy_j = mine.KnowsEnergies ? figure.Totals.EnergyJoules : null,
        tremors = figure.Totals.Tremors.Tremors,
        coverage = figure.Totals.Coverage,
        exceeded = mine.KnowsEnergies ? figure.Exceeded : null,
        energy_deviation_percent = figure.EnergyDeviationPercent,
        activity_deviation_percent = figure.ActivityDeviationPercent,
        @class = mine.KnowsEnergies ? figure.Class : null,
        flag = FlagText.Of(figure.Doubts),
    };

    public static object Of(EmissionRow row) => new
    {
        longwall = row.Longwall,
        period_start = row.Period.Start,
        period_end = row.Period.End,
        energy_j = row.Smoothed.EnergyJoules?.Value,
        energy_low_j = row.Smoothed.EnergyJoules?.Low,
        energy_high_j = row.Smoothed.EnergyJoules?.High,
        gamma_per_m = row.Smoothed.GammaPerMetre.Value,
        gamma_low_per_m = row.Smoothed.GammaPerMetre.Low,
        gamma_high_per_m = row.Smoothed.GammaPerMetre.High,
        pulses = row.Pulses,
        geophones = row.Smoothed.Geophones,
        suspect = row.Smoothed.Suspect,
        flag = FlagText.Of(row.Smoothed.Doubts),
    };

    public static object Of(Alarm alarm) => new
    {
        alarm = alarm.Id,
        kind = alarm.Kind,
        state = alarm.State,
        start = alarm.Start,
        end = alarm.End,
        cause = alarm.Cause,
        acknowledged_at = alarm.AcknowledgedAt,
        acknowledged_by = alarm.AcknowledgedBy,
        note = alarm.Note,
    };

    public static object Of(ListedMultiplet each) => new
    {
        multiplet = each.Id,
        events = each.Events,
        first = each.First,
        last = each.Last,
        last_day = each.LastDay,
        day_before = each.DayBefore,
        energy_j = each.EnergyJoules,
        x_m = each.Centre?.X,
        y_m = each.Centre?.Y,
        z_m = each.Centre?.Z,
    };

    public static object Of(CalibrationRun run) => new
    {
        time = run.Time,
        input = run.Input,
        verdict = run.Verdict,
        natural_hz = run.NaturalHz,
        damping = run.Damping,
        sensitivity_v_per_m_per_s = run.SensitivityVoltsPerMetrePerSecond,
        resistance_ohm = run.ResistanceOhms,
    };

    /// <summary>The present figures. They say whether they are current, so that no reader need ask twice.</summary>
    public static object Hazard(Mine mine, Health health)
    {
        (HazardFigure? ended, HazardFigure? running) = mine.LatestHazards();
        return new
        {
            site = mine.Site.Name,
            data_until = health.DataEnd,
            current = !health.IsStale && !health.IsStalled,
            threshold_j = mine.Site.Hazard.ThresholdJoules,
            running = running is null ? null : Of(mine, running),
            ended = ended is null ? null : Of(mine, ended),
            alarms = mine.OpenAlarms().Select(Of),
            longwalls = mine.LatestEmissions().Select(each => new
            {
                longwall = each.Longwall.Name,
                running = each.Running is null ? null : Of(each.Running),
                ended = each.Ended is null ? null : Of(each.Ended),
            }),
        };
    }

    public static object Of(Mine mine, Health health) => new
    {
        site = mine.Site.Name,
        level = health.Level,
        data_until = health.DataEnd,
        stale = health.IsStale,
        stalled = health.IsStalled,
        problems = health.Problems.Select(Of),
        nodes = health.Nodes.Select(Of),
    };

    public static object Of(NodeState node)
    {
        NodeStatus? status = node.Heard?.Status;
        return new
        {
            node = node.Node,
            stations = node.Stations.Select(station => station.Name),
            level = node.Level,
            silent = node.IsSilent,
            last_heard = node.Heard?.LastHeard,
            time_quality = status?.Quality,
            backlog = status?.Backlog,
            flash_full_percent = status?.FullPercent,
            uptime_s = status?.UptimeSeconds,
            firmware = status?.FirmwareText(),
            problems = node.Problems.Select(Of),
        };
    }

    /// <summary>
    /// The events that have changed since a revision, in the order of their changes, each as it is now.
    /// </summary>
    public static List<(long Revision, object Document)> Changes(Mine mine, long after, long count) =>
    [
        .. mine.Archive.Query(
            "SELECT revision, event FROM event_revisions WHERE revision > ?1 ORDER BY revision LIMIT ?2",
            row => (Revision: row.Integer(0), Event: row.Integer(1)), after, count)
            .Select(change =>
            {
                ListedEvent? found = mine.Archive.FindEvent(change.Event);
                var document =
                    JsonSerializer.SerializeToNode(found is null ? new { @event = change.Event } : Of(found), Options)!;
                (document["revision"], document["deleted"]) = (change.Revision, found is null);
                return (change.Revision, (object)document);
            }),
    ];

    private static object Of(Problem problem) =>
        new { level = problem.Level, code = problem.Code, text = problem.Text };

    private sealed class TimeWriter : JsonConverter<DateTime>
    {
        public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTime();

        public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Cells.Time(value));
    }

    /// <summary>JSON has no infinity, so the open end of an interval is null.</summary>
    private sealed class FiniteWriter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(double.IsFinite(value) ? Cells.Text(value) : "null", skipInputValidation: true);
    }
}

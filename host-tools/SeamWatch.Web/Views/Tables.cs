using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Views;

/// <summary>The tables that both the page and the report show.</summary>
internal static class Tables
{
    private const HazardDoubts TooLow = HazardDoubts.Unsized | HazardDoubts.NoEmission | HazardDoubts.Outage;

    public static Html EventLink(long id) => $"""<a href="/events/{id}">{id}</a>""";

    /// <param name="linked">False in the report, which has nowhere to lead.</param>
    public static Html Events(Mine mine, IEnumerable<ListedEvent> events, string whenEmpty, bool linked = true) =>
        Parts.Table(
        events, whenEmpty,
        new("Event", each => linked ? EventLink(each.Id) : each.Id),
        new("Time", each => mine.Clock.Second(each.Time)),
        new("Kind", each => Words.Of(each.Kind)),
        new("Energy", Energy, IsNumber: true),
        new("Magnitude", each => Units.Fixed(each.Magnitude, 1), IsNumber: true),
        new("x, y, z (m)", each => Units.Place(each.Position), IsNumber: true),
        new("Within (90%)", each => Units.Fixed(each.ErrorMetres, 0, "m"), IsNumber: true),
        new("Stations", each => Units.Count(each.Stations), IsNumber: true),
        new("Doubts", each => string.Join("; ", Words.OfEvent(each.Flag))));

    public static string Energy(ListedEvent each) =>
        (each.Flag.Contains("energy_lower_bound", StringComparison.Ordinal)
            ? "≥\u00A0"
            : "") + Units.Joules(each.EnergyJoules);

    public static string Energy(HazardFigure figure) =>
        (figure.Totals.EnergyJoules is not null
            && (figure.Doubts & TooLow) != 0 ? "≥\u00A0" : "") + Units.Joules(figure.Totals.EnergyJoules);

    public static Html Hazard(Mine mine, IEnumerable<HazardFigure> figures) => Parts.Table(
        figures, "There is no period yet.",
        new("Period", each => mine.Clock.Span(new Period(each.Totals.Start, each.Totals.End))),
        new("Z", each => Units.Probability(each.Probability), IsNumber: true),
        new("Energy", Energy, IsNumber: true),
        new("Tremors", each => Units.Count(each.Totals.EnergyJoules is null ? null : each.Totals.Tremors.Tremors),
            IsNumber: true),
        new("Energy deviation", each => Units.Fixed(each.EnergyDeviationPercent, 0, "%"), IsNumber: true),
        new("Activity deviation", each => Units.Fixed(each.ActivityDeviationPercent, 0, "%"), IsNumber: true),
        new("Class", each => Class(each.Class)),
        new("Doubts", each => string.Join("; ", Words.Of(each.Doubts))));

    public static Html Emission(Mine mine, IEnumerable<EmissionRow> rows) => Parts.Table(
        rows, "No geophone of this longwall sent anything.",
        new("Period", each => mine.Clock.Span(each.Period)),
        new("E", each => Units.Joules(each.Smoothed.EnergyJoules?.Value), IsNumber: true),
        new("90% interval", each => Interval(each.Smoothed.EnergyJoules, "J"), IsNumber: true),
        new("γ, per m", each => Units.Rounded(each.Smoothed.GammaPerMetre.Value), IsNumber: true),
        new("90% interval", each => Interval(each.Smoothed.GammaPerMetre, ""), IsNumber: true),
        new("Pulses", each => Units.Count(each.Pulses), IsNumber: true),
        new("Doubts", each => string.Join("; ", Doubts(each.Smoothed))));

    public static string Interval(Estimate? estimate, string unit) => estimate switch
    {
        null => Units.Unknown,
        { High: double.PositiveInfinity } open => $"{Units.Rounded(open.Low, unit)} or more",
        { } closed => $"{Units.Rounded(closed.Low)} to {Units.Rounded(closed.High, unit)}",
    };

    public static IEnumerable<string> Doubts(EmissionValues values) =>
        Words.Of(values.Doubts).Concat(values.Suspect is { } name ? [$"{name} is the odd one out"] : []);

    /// <param name="unacknowledged">What to show for an alarm that nobody has acknowledged.</param>
    public static Html Alarms(
        Mine mine, IEnumerable<Alarm> alarms, string whenEmpty, Func<Alarm, Html> unacknowledged) =>
        Parts.Table(
        alarms, whenEmpty,
        new("Period from", each => mine.Clock.Minute(each.Start)),
        new("State", each => each.State switch
        {
            AlarmState.Active => Html.Of($"""<b class="badge fault">Standing</b>"""),
            AlarmState.Cleared => $"Cleared {mine.Clock.Minute(each.End!.Value)}",
            _ => "Withdrawn on later data",
        }),
        new("Cause", each => each.Cause),
        new("Acknowledged", each => each.AcknowledgedAt is { } at
            ? $"{each.AcknowledgedBy}, {mine.Clock.Minute(at)}{(each.Note is { Length: > 0 } ? ": " : "")}{each.Note}"
            : unacknowledged(each)));

    /// <param name="first">The columns that say which row it is.</param>
    public static Html Shaking<T>(IEnumerable<T> rows, Func<T, StationShaking> of, params Column<T>[] first) =>
        Parts.Table(
        rows, "", [
            .. first,
            new("Station", each => of(each).Station),
            new("Peak velocity", each => Units.Rounded(of(each).Horizontal?.PeakVelocity * 1000, "mm/s"),
                IsNumber: true),
            new("Peak acceleration", each => Units.Rounded(of(each).Horizontal?.PeakAcceleration * 1000, "mm/s²"),
                IsNumber: true),
            new("Duration", each => Units.Rounded(of(each).Horizontal?.DurationSeconds, "s"), IsNumber: true),
            new("Resonance", each => Units.Rounded(of(each).Strongest?.FrequencyHz, "Hz"), IsNumber: true),
            new("Mine’s class", each => of(each).DamageClass ?? Units.Unknown),
            new("Doubts", each => string.Join("; ", Words.Of(of(each).Doubts))),
        ]);

    public static Html Alerts(Mine mine, IEnumerable<NodeAlert> alerts) => Parts.Table(
        alerts.GroupBy(alert => (alert.Node, alert.Kind)), "The collector noticed no trouble.",
        new("Last noticed", each => mine.Clock.Minute(each.Last().Time)),
        new("Times", each => each.Count(), IsNumber: true),
        new("Trouble", each => each.Last().Text));

    public static Html Class(HazardClass? level) =>
        level is null
            ? Html.Of($"{Units.Unknown}")
            : $"""<b class="badge class-{Cells.Text(level)}">{Cells.Text(level)}</b>""";
}

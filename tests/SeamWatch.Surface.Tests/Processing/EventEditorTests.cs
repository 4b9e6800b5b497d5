using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Processing.Events;
using SeamWatch.Surface.Storage;
using static SeamWatch.Surface.Tests.Processing.EventRig;

namespace SeamWatch.Surface.Tests.Processing;

public sealed class EventEditorTests : IDisposable
{
    private readonly EventRig _rig = new();
    private readonly List<MadePulse> _pulses = Tremor(Roof, 10);
    private readonly ListedEvent _automatic;

    public EventEditorTests()
    {
        _rig.Add(_pulses[..7]);
        _automatic = _rig.Events()[0];
    }

    private long Id => _automatic.Id;

    private DateTime FirstPick => Start.AddSeconds(_pulses[0].Seconds);

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Moving_a_pick_relocates_the_event_and_keeps_the_automatic_result()
    {
        ListedEvent moved = EventEditor.SetPick(_rig.Archive, _rig.Site, Id, "T0", Phase.P, FirstPick.AddSeconds(0.03));
        EventPick pick = _rig.Archive.PicksOf(Id).Single(each => each.Station == "T0");

        Assert.InRange(moved.Position!.Value.DistanceTo(Roof), 15, 120);
        Assert.Contains("edited", moved.Flag);
        Assert.Equal((Picker.Person, true, FirstPick), (pick.Picker, pick.Used, pick.AutomaticTime));
        Assert.Equal(_automatic.Position, _rig.Archive.FindAutomaticEvent(Id)!.Position);
        Assert.Equal(1, _rig.Archive.Integer("SELECT count(*) FROM pending"));
    }

    [Fact]
    public void Edits_outlive_late_data_and_can_be_undone()
    {
        EventEditor.SetPick(_rig.Archive, _rig.Site, Id, "T0", Phase.P, FirstPick.AddSeconds(0.03));
        EventEditor.SetPick(_rig.Archive, _rig.Site, Id, "T1", Phase.P, null);
        _rig.Add(_pulses[7..]);

        Assert.Equal(
            ["T0", "T2", "T3", "T4", "T5", "T6", "T7"], _rig.Archive.PicksOf(Id).Select(pick => pick.Station).Order());
        Assert.InRange(Assert.Single(_rig.Events()).Position!.Value.DistanceTo(Roof), 10, 120);

        ListedEvent undone = EventEditor.Undo(_rig.Archive, _rig.Site, Id);
        Assert.InRange(undone.Position!.Value.DistanceTo(Roof), 0, 0.1);
        Assert.Equal("", undone.Flag);
        Assert.Null(_rig.Archive.FindAutomaticEvent(Id));
    }

    [Fact]
    public void A_tremor_that_is_called_machinery_loses_its_energy_for_good()
    {
        EventEditor.SetKind(_rig.Archive, _rig.Site, Id, EventKind.Machinery);
        _rig.Reprocess();
        ListedEvent automatic = _rig.Archive.FindAutomaticEvent(Id)!;

        Assert.True(_rig.Archive.FindEvent(Id) is { Kind: EventKind.Machinery, EnergyJoules: null });
        Assert.Equal((EventKind.Tremor, _automatic.EnergyJoules), (automatic.Kind, automatic.EnergyJoules));
    }

    [Fact]
    public void When_two_edited_events_merge_the_edits_of_both_live_on()
    {
        List<MadePulse> tremor = Tremor(Roof, 100);
        _rig.Add([tremor[0], tremor[1] with { Seconds = 100.9 }]);
        long[] ids = [.. _rig.Events().Skip(1).Select(each => each.Id)];
        EventEditor.SetKind(_rig.Archive, _rig.Site, ids[0], EventKind.Ae);
        EventEditor.SetPick(_rig.Archive, _rig.Site, ids[1], "T1", Phase.P, Start.AddSeconds(tremor[1].Seconds));
        _rig.Add(tremor[2..]);
        ListedEvent merged = Assert.Single(_rig.Events().Skip(1));

        Assert.Equal((ids[0], EventKind.Ae), (merged.Id, merged.Kind));
        Assert.Contains(_rig.Archive.PicksOf(merged.Id), pick => pick is { Station: "T1", Picker: Picker.Person });
    }

    [Fact]
    public void An_imported_events_kind_can_be_corrected_and_restored()
    {
        long id = _rig.Archive.Integer(
            "INSERT INTO events (time, kind, imported_id) VALUES (0, 'tremor', 'x') RETURNING id")!.Value;

        Assert.Equal(EventKind.Electrical, EventEditor.SetKind(_rig.Archive, null, id, EventKind.Electrical).Kind);
        Assert.Equal(EventKind.Tremor, EventEditor.Undo(_rig.Archive, null, id).Kind);
        Assert.Throws<InvalidDataException>(
            () => EventEditor.SetPick(_rig.Archive, _rig.Site, id, "T0", Phase.P, FirstPick));
    }

    [Theory]
    [InlineData(99, "T0", Phase.P, 0, "no event 99")]
    [InlineData(1, "T9", Phase.P, 0, "no station 'T9'")]
    [InlineData(1, "T0", Phase.P, 3600, "within 30 s")]
    [InlineData(1, "T0", Phase.S, -0.01, "after the P")]
    public void A_senseless_pick_is_refused_and_changes_nothing(
        long id, string station, Phase phase, double seconds, string cause)
    {
        var refusal = Assert.Throws<InvalidDataException>(
            () => EventEditor.SetPick(_rig.Archive, _rig.Site, id, station, phase, FirstPick.AddSeconds(seconds)));

        Assert.Contains(cause, refusal.Message);
        Assert.Equal(_automatic, _rig.Archive.FindEvent(Id));
    }
}

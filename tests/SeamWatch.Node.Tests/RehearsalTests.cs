using SeamWatch.Protocol;
using SeamWatch.SelfTest;

namespace SeamWatch.Node.Tests;

/// <summary>
/// A digest is worth something only if the run behind it does all that a node does, and does it right.
/// </summary>
public class RehearsalTests
{
    private readonly Rehearsal _rehearsal = new();
    private readonly List<NodeRecord> _records = [];
    private readonly string _line;

    public RehearsalTests()
    {
        _rehearsal.Node.Outbox.Recorded = (kind, message) => _records.Add(NodeRecord.Decode(kind, message));
        _line = _rehearsal.Run();
    }

    [Fact]
    public void Each_tremor_is_detected_at_its_true_time_and_the_calibration_is_not()
    {
        var start = new DateTime(2026, 12, 31, 23, 59, 40, DateTimeKind.Utc);
        int[] onsets = [.. new GeneratedRecord().Onsets.SelectMany(onset =>
            Enumerable.Range(0, GeneratedRecord.Geophones)
                .Select(channel => onset + (channel * GeneratedRecord.MoveoutSamples)))];
        DetectionRecord[] detections = [.. _records.OfType<DetectionRecord>().OrderBy(detection => detection.Ticks)];

        Assert.Equal(onsets.Length, detections.Length);
        foreach ((int onset, DetectionRecord detection) in onsets.Zip(detections))
        {
            double seconds = ((onset * 1000.0) - GeneratedRecord.FirstPulseMilli) / GeneratedRecord.SecondMilli;
            Assert.Equal(seconds, (new DateTime(detection.Ticks) - start).TotalSeconds, 0.004);
            Assert.Equal(TimeQuality.Locked, detection.Quality);
        }

        Assert.Equal(3, detections.Count(detection => detection.Clipped));
    }

    [Fact]
    public void The_calibration_finds_the_generated_geophone()
    {
        CalibrationResult result = Assert.Single(_records.OfType<CalibrationRecord>()).Result;

        Assert.Equal(SensorVerdict.Good, result.Verdict);
        Assert.Equal(GeneratedRecord.NaturalHz, result.NaturalMilliHz / 1000.0, 0.05);
        Assert.Equal(GeneratedRecord.Damping, result.DampingPermille / 1000.0, 0.005);
        Assert.Equal(GeneratedRecord.Sensitivity, result.SensitivityMillivoltsPerMps / 1000.0, 0.2);
    }

    [Fact]
    public void Sums_and_a_setting_are_sent_and_everything_is_acknowledged()
    {
        Assert.Equal(12, _records.OfType<SumRecord>().Sum(sum => sum.Pulses));
        Assert.NotEmpty(_records.OfType<SettingRecord>());
        Assert.Equal(0, _rehearsal.Node.Outbox.Backlog);
        Assert.InRange(_rehearsal.SegmentFrames, 5, 64);
    }

    [Fact]
    public void One_microsecond_on_the_clock_changes_the_digest()
    {
        var other = new Rehearsal();
        other.Node.Change(SettingKey.CableDelayNanoseconds, 1000);

        Assert.NotEqual(_line, other.Run());
    }
}

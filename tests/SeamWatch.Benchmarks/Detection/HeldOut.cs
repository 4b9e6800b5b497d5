using SeamWatch.Node.Signal;

namespace SeamWatch.Benchmarks.Detection;

/// <summary>
/// How much of a score is owed to tuning. Whole shots or events are set aside in turn; the picker's constants are tuned
/// on the rest, starting from those of the middling rates, which are not fitted to either set; and the part
/// set aside is scored.
/// </summary>
internal static class HeldOut
{
    private const int Folds = 9;
    private const int Rounds = 2;

    /// <summary>A change must win this share of the records, so that none is made for the sake of one.</summary>
    private const double LeastGain = 0.005;

    private static readonly (string Field, int[] Values)[] Choices =
    [
        (nameof(PickerSettings.HighPassSamples), [2, 4, 8, 16, 32, 64, 128]),
        (nameof(PickerSettings.AfterSamples), [32, 64, 96]),
        (nameof(PickerSettings.BeforeSamples), [128, 192, 224]),
        (nameof(PickerSettings.WidestSmoothingSamples), [2, 4, 8, 16]),
        (nameof(PickerSettings.NarrowestSmoothingSamples), [1, 2]),
        (nameof(PickerSettings.PhaseSpanSamples), [320, 1024, 1536]),
        (nameof(PickerSettings.PrecursorDivisor), [24, 48, 96, 256]),
        (nameof(PickerSettings.AicBeforeSamples), [64, 96, 128]),
        (nameof(PickerSettings.AicAfterSamples), [12, 16, 24]),
        (nameof(PickerSettings.HaarHalfSamples), [2, 4]),
        (nameof(PickerSettings.PeakSharePercent), [5, 10, 20, 40]),
        (nameof(PickerSettings.NoiseMultiple), [4, 5, 6]),
        (nameof(PickerSettings.LeastContrast), [6, 8, 10, 12]),
        (nameof(PickerSettings.SameOnsetSamples), [16, 40]),
    ];

    public static double HitPercent(List<LabelledRecord> records)
    {
        List<string> groups = [.. records.Select(record => record.Group).Distinct()];
        int hits = Enumerable.Range(0, Folds).Sum(fold =>
        {
            ILookup<bool, LabelledRecord> aside =
                records.ToLookup(record => groups.IndexOf(record.Group) % Folds == fold);
            DetectorSettings tuned = Tune([.. aside[false]]);
            return aside[true].Count(record => record.IsHit(record.Pick(tuned)));
        });
        return 100.0 * hits / records.Count;
    }

    private static DetectorSettings Tune(List<LabelledRecord> records)
    {
        DetectorSettings settings = DetectorSettings.ForRate(records[0].RateHz);
        settings.Picker = PickerSettings.Middling();
        double best = Merit(records, settings);
        foreach ((string name, int[] values) in Enumerable.Repeat(Choices, Rounds).SelectMany(round => round))
        {
            System.Reflection.FieldInfo field = typeof(PickerSettings).GetField(name);
            object kept = field.GetValue(settings.Picker);
            foreach (int value in values)
            {
                field.SetValue(settings.Picker, value);
                if (Merit(records, settings) is var merit && merit > best + LeastGain)
                {
                    (best, kept) = (merit, value);
                }
            }

            field.SetValue(settings.Picker, kept);
        }

        return settings;
    }

    /// <summary>The share of hits, with a soft edge at the tolerance.</summary>
    private static double Merit(List<LabelledRecord> records, DetectorSettings settings) => records.Average(record =>
        record.Pick(settings) is { } pulse
            ? 1 / (1 + Math.Pow(((pulse.OnsetQ16 / 65536.0) - record.PSample) / record.ToleranceSamples, 4))
            : 0);
}

using System.Numerics;
using MathNet.Numerics;
using SeamWatch.Analysis;
using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Web.Plots;

/// <summary>A record with its fitted envelope, and its spectrum with the fitted peaks.</summary>
internal sealed class VibrationPlots
{
    public static readonly Size Size = new(620, 250);

    private const int Points = 600;

    private readonly VibrationFit _fit;
    private readonly double _rateHz, _startSeconds, _stepHz;
    private readonly double[] _shown, _power;

    public VibrationPlots(double[] samples, double rateHz, VibrationFit fit)
    {
        (_fit, _rateHz) = (fit, rateHz);
        double[] level = Background.Level(samples);
        double seconds = fit.Resonances.Select(each => each.DurationSeconds()).DefaultIfEmpty().Max();
        int first = (int)Math.Max(0, (fit.OnsetSeconds - (0.6 * seconds)) * rateHz ?? 0);
        int end = (int)Math.Min(level.Length, ((fit.OnsetSeconds + (2 * seconds)) * rateHz) + 2 ?? level.Length);
        (_shown, _startSeconds) = (level[first..end], first / rateHz);
        var spectrum = new RealSpectrum(_shown, rateHz);
        (_power, _stepHz) = (spectrum.Power(), spectrum.StepHz);
    }

    public Panel Record(string name)
    {
        double onset = _fit.OnsetSeconds ?? 0, end = _startSeconds + (_shown.Length / _rateHz);
        IReadOnlyList<Resonance> parts = _fit.Envelope is { } one ? [one] : _fit.Resonances;
        double Envelope(double time) =>
            parts.Sum(each => each.Amplitude * Math.Exp(-each.AlphaPerSecond * (time - onset)));
        double top = 1.1 * Math.Max(_shown.Max(Math.Abs), Envelope(onset));
        int decade = double.IsNormal(top) ? 3 * (int)Math.Floor(Math.Log10(top) / 3) : 0;
        double unit = Math.Pow(10, decade);
        var plot = new Plot(
            "The record and its fitted envelope", Size,
            Scale.Linear("seconds from the first sample", _startSeconds, end, 8),
            Scale.Linear(decade == 0 ? "record" : $"record, ×{Units.PowerOfTen(decade)}", -top / unit, top / unit));
        plot.Line("record", WaveformPlot.Thin(
            [.. _shown.Select((value, index) => (_startSeconds + (index / _rateHz), value / unit))], Points));
        foreach (int sign in parts.Count == 0 ? [] : (int[])[1, -1])
        {
            plot.Line("series1",
                Generate.LinearSpaced(Points / 4, onset, end).Select(time => (time, sign * Envelope(time) / unit)));
        }

        string note = _fit.Envelope is { } fitted ? Describe(fitted)
            : parts.Count > 0 ? "No time-domain figure applies. The curve is the sum of the resonances’ envelopes"
            : "No vibration stands clear of the noise";
        return new Panel(name, $"{note}; peak {Units.Rounded(_fit.Peak)}", plot);
    }

    public Panel Spectrum()
    {
        (double Hertz, double Density)[] density =
            [.. _power.Select((power, bin) => (bin * _stepHz, power / (_rateHz * _rateHz))).Skip(1)];
        double[] peaks = [.. _fit.Resonances.Select(each => each.FrequencyHz!.Value)];
        double highHz = Math.Min(density[^1].Hertz, peaks.Length > 0 ? 2.5 * peaks.Max() : double.MaxValue);
        double top = density.Select(each => each.Density).Concat(peaks.Select(Fitted)).Max();
        var plot = new Plot(
            "The spectrum and its fitted peaks", Size, Scale.Linear("frequency, Hz", 0, highHz, 8),
            Scale.Log("|dt·DFT|²", [top * 1e-3, top * 1.5]));
        density = [.. density.Where(each => each.Hertz <= highHz)];
        plot.Line("record", WaveformPlot.Thin(density, Points));
        double[] grid = [.. Generate.LinearSpaced(Points, 0, highHz).Concat(peaks).Order()];
        foreach (Resonance each in _fit.Swings.Count > 1 ? _fit.Resonances : [])
        {
            plot.Line("series2", grid.Select(hertz => (hertz, each.Density(hertz))));
        }

        plot.Line("series1", peaks.Length == 0 ? [] : grid.Select(hertz => (hertz, Fitted(hertz))));
        foreach (Resonance each in _fit.Resonances)
        {
            plot.Dot("series1", each.FrequencyHz!.Value, Fitted(each.FrequencyHz.Value), 3.5, Describe(each));
        }

        return new Panel(
            $"Spectrum{string.Concat(peaks.Select((hertz, index) => $"{(index == 0 ? ":" : ",")} {hertz:G3} Hz"))}",
            Formats.FlagText.Of(_fit.Doubts).Replace("+", ", ", StringComparison.Ordinal).Replace('_', ' '), plot);
    }

    private static string Describe(Resonance each) =>
        $"A {Units.Rounded(each.Amplitude)}, α "
        + $"{Units.Rounded(each.AlphaPerSecond, "/s")}, f₀ {Units.Rounded(each.FrequencyHz, "Hz")}";

    /// <summary>
    /// Free swings add with their phases. The peaks of a diffuse record are those of its smoothed spectrum.
    /// </summary>
    private double Fitted(double hertz)
    {
        Complex swings = _fit.Swings.Aggregate(
            Complex.Zero, (sum, swing) => sum + swing.Transform(Math.Tau * hertz / _rateHz));
        double power = _fit.Swings.Count > 0
            ? swings.MagnitudeSquared()
            : SpectralBands.Smoothed(_power, hertz / _stepHz, leastWidth: 2);
        return power / (_rateHz * _rateHz);
    }
}

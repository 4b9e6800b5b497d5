using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Size;

/// <summary>One station's record of an event, as ground velocity in m/s with no offset.</summary>
/// <param name="Channels">Of one length.</param>
internal sealed record StationRecord(
    Point3 Position, bool OnSurface, IReadOnlyList<double[]> Channels, double RateHz, double PSample, double SSample);

/// <summary>
/// Brune's model fitted to the S wave: a displacement spectrum Ω/(1 + (f/fc)²), whose level gives the moment.
/// </summary>
internal readonly record struct SourceSpectrum(double MomentNewtonMetres, double CornerHz)
{
    /// <summary>The RMS of a double couple's S over all directions, the root of 2/5.</summary>
    private const double RadiationPattern = 0.632;

    private const int BandsPerOctave = 3, FewestBands = 5, FewestSamples = 32;
    private const double LeastPowerOverNoise = 9;

    /// <summary>The median over the stations whose usable band holds the corner; null if there is none.</summary>
    public static SourceSpectrum? Estimate(Point3 source, IEnumerable<StationRecord> records, Medium medium)
    {
        SourceSpectrum[] fits =
            [.. records.Select(record => AtStation(source, record, medium)).OfType<SourceSpectrum>()];
        return fits.Length == 0
            ? null
            : new SourceSpectrum(
                Math.Exp(fits.Select(fit => Math.Log(fit.MomentNewtonMetres)).Median()),
                Math.Exp(fits.Select(fit => Math.Log(fit.CornerHz)).Median()));
    }

    private static SourceSpectrum? AtStation(Point3 source, StationRecord record, Medium medium)
    {
        // The window opens a little before S, and is some times S - P long, to hold the direct wave and little coda.
        double lag = record.SSample - record.PSample;
        int start = (int)(record.SSample - (lag / 4));
        int count = (int)Math.Min(record.Channels[0].Length - start, Math.Max(4 * lag, record.RateHz / 2));
        if (record.PSample < 0 || lag <= 0 || count < Math.Max(FewestSamples, lag))
        {
            return null;
        }

        List<(double Hertz, double LogLevel)> bands =
        [
            .. from band in Bands(record, start, count, taper: (int)(lag / 8))
               let logPower = Math.Log(band.Power) + medium.Absorbed(source, record.Position, band.Hertz)
               select (band.Hertz, (logPower / 2) - Math.Log(Math.Tau * band.Hertz)),
        ];
        if (FitBrune(AroundCorner(bands)) is not (double level, double corner))
        {
            return null;
        }

        double vs = medium.Model.SpeedAt(source.Z, Phase.S);
        double heard = RadiationPattern * Math.Sqrt(Math.Min(3, record.Channels.Count) / 3.0)
            * (record.OnSurface ? Medium.FreeSurfaceGain : 1);
        double spreading = 4 * Math.PI * source.DistanceTo(record.Position);
        return new SourceSpectrum(spreading * medium.DensityKgPerCubicMetre * vs * vs * vs * level / heard, corner);
    }

    /// <summary>The velocity's power in each third of an octave that stands clear of the noise before P.</summary>
    private static IEnumerable<(double Hertz, double Power)> Bands(
        StationRecord record, int start, int count, int taper)
    {
        double[] signal = Power(record, start, count, count, taper);
        int quietEnd = (int)record.PSample - 2, quiet = Math.Min(count, quietEnd);
        double[] noise = quiet >= FewestSamples / 2
            ? [.. Power(record, quietEnd - quiet, quiet, count, quiet / 8).Select(each => each * count / quiet)]
            : new double[signal.Length];

        static int Next(int bin) => Math.Max(bin + 1, (int)(bin * Math.Pow(2, 1.0 / BandsPerOctave)));
        for (int low = 2, high = Next(low); high < 0.4 * count; low = high, high = Next(low))
        {
            double power = signal[low..high].Average();
            if (power > LeastPowerOverNoise * noise[low..high].Average())
            {
                yield return (Math.Sqrt(low * (high - 1.0)) * record.RateHz / count, power);
            }
        }
    }

    /// <summary>
    /// Leaves out the bands that the model does not describe: those under the geophone's own corner, where the level
    /// falls away, and those far over the source's, where absorption and filters take more than the source does.
    /// </summary>
    private static List<(double Hertz, double LogLevel)> AroundCorner(List<(double Hertz, double LogLevel)> bands)
    {
        double LogVelocity((double Hertz, double LogLevel) band) => band.LogLevel + Math.Log(band.Hertz);
        double strongest = bands.Select(LogVelocity).DefaultIfEmpty().Max();
        int last = bands.FindLastIndex(band => LogVelocity(band) > strongest - Math.Log(6));
        double highest = bands.Select(band => band.LogLevel).DefaultIfEmpty().Max();
        return [.. bands.Take(last + 1).SkipWhile(band => band.LogLevel < highest - Math.Log(2))];
    }

    /// <returns>Null unless the corner is half an octave inside the bands: otherwise level and corner trade
    /// freely.</returns>
    private static (double Level, double CornerHz)? FitBrune(List<(double Hertz, double LogLevel)> bands)
    {
        if (bands.Count < FewestBands)
        {
            return null;
        }

        IEnumerable<double> Levels(double corner) =>
            bands.Select(band => band.LogLevel + Math.Log(1 + Math.Pow(band.Hertz / corner, 2)));
        double lowest = bands[0].Hertz, highest = bands[^1].Hertz;
        double best =
            Generate.LogSpaced(200, Math.Log10(lowest), Math.Log10(highest)).MinBy(corner => Levels(corner).Variance());
        return best > lowest * Math.Sqrt(2) && best < highest / Math.Sqrt(2)
            ? (Math.Exp(Levels(best).Mean()), best)
            : null;
    }

    /// <summary>
    /// |dt·DFT|² of a stretch with cosine-tapered ends, padded to a length, and summed over the channels.
    /// </summary>
    private static double[] Power(StationRecord record, int start, int count, int length, int taper)
    {
        double[] power = new double[length / 2];
        foreach (double[] channel in record.Channels)
        {
            var spectrum = new Complex[length];
            for (int index = 0; index < count; index++)
            {
                double rise = Math.Min(1, Math.Min((index + 1.0) / (taper + 1), (count - index) / (count / 8.0)));
                spectrum[index] = channel[start + index] * (1 - double.CosPi(rise)) / 2 / record.RateHz;
            }

            Fourier.Forward(spectrum, FourierOptions.Matlab);
            for (int bin = 0; bin < power.Length; bin++)
            {
                power[bin] += spectrum[bin].MagnitudeSquared();
            }
        }

        return power;
    }
}

using MathNet.Numerics;
using SeamWatch.Analysis.Sensors;

namespace SeamWatch.Web.Plots;

/// <summary>A sensor's curves.</summary>
internal static class SensorPlots
{
    private const int Points = 500;

    /// <summary>The gain in decibels over the flat band's, with that band shaded.</summary>
    /// <param name="measured">Points of a measured curve, as shares of the flat band's gain.</param>
    public static Plot Gain(
        Sensor sensor, Size size, double toleranceDb =
            Sensor.UsualToleranceDb, IEnumerable<(double Hertz, double Gain)>? measured = null)
    {
        static double Decibels(double gain) => 20 * Math.Log10(gain);
        Scale across = Frequencies(sensor);
        (double, double Db)[] curve =
            [.. Over(across).Select(hertz => (hertz, Decibels(sensor.Response(hertz).Magnitude)))];
        double top = Math.Clamp(10 * Math.Ceiling((curve.Max(point => point.Db) + 3) / 10), 10, 50);
        var plot = new Plot("The sensor’s gain against frequency", size, across, Scale.Linear("gain, dB", -40, top));
        if (sensor.FlatBand(toleranceDb) is { } band)
        {
            plot.Boxes("marked", [(band.LowHz, Math.Min(band.HighHz, across.High), -40, top)]);
        }

        plot.Line("main", curve);
        foreach ((double hertz, double gain) in measured ?? [])
        {
            plot.Dot("series1", hertz, Decibels(gain), 3, Units.Rounded(hertz, "Hz"));
        }

        return plot;
    }

    public static Plot Phase(Sensor sensor, Size size)
    {
        Scale across = Frequencies(sensor);
        var up = new Scale("phase, degrees", -190, 190,
            [.. Enumerable.Range(-2, 5).Select(step => (90.0 * step, Units.Fixed(90 * step, 0)))]);
        var plot = new Plot("The sensor’s phase against frequency", size, across, up);
        plot.Line("main", Over(across).Select(hertz => (hertz, sensor.PhaseDegrees(hertz))));
        return plot;
    }

    public static Plot Transient(DecayingSine transient, double[] seconds, Size size)
    {
        double top =
            1.1 * seconds.Max(time => Math.Max(Math.Abs(transient.Ground(time)), Math.Abs(transient.Output(time))));
        var plot = new Plot(
            "The sensor’s answer to a decaying sine", size, Scale.Linear("time, s", 0, seconds[^1]),
            Scale.Linear("velocity", -top, top));
        plot.Line("record", seconds.Select(time => (time, transient.Ground(time))));
        plot.Line("series2", seconds.Select(time => (time, transient.OwnSwing(time))));
        plot.Line("main", seconds.Select(time => (time, transient.Output(time))));
        return plot;
    }

    private static Scale Frequencies(Sensor sensor) =>
        Scale.Log("frequency, Hz", [sensor.NaturalHz / 4, 3 * sensor.UpperHz ?? 30 * sensor.NaturalHz]);

    private static double[] Over(Scale scale) =>
        Generate.LogSpaced(Points, Math.Log10(scale.Low), Math.Log10(scale.High));
}

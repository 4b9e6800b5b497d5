namespace SeamWatch.Analysis.Multiplets;

/// <summary>Reads a record between its samples, with a windowed sinc.</summary>
internal static class Resampling
{
    private const int Lobes = 8;

    /// <summary>Whether two rates keep within a twentieth of a sample of each other over so many samples.</summary>
    public static bool KeepInStep(double rateHz, double otherRateHz, int samples) =>
        Math.Abs((otherRateHz / rateHz) - 1) * samples < 0.05;

    /// <summary>The record at another rate, from the same first instant.</summary>
    public static float[] ToRate(float[] samples, double rateHz, double newRateHz) =>
        KeepInStep(rateHz, newRateHz, samples.Length)
            ? samples
            : Read(samples, 0, rateHz / newRateHz, (int)Math.Ceiling(samples.Length * newRateHz / rateHz));

    /// <summary>
    /// The values at first, first + step... Outside the record they are 0. A step over 1 is low-passed.
    /// </summary>
    public static float[] Read(float[] samples, double first, double step, int count)
    {
        double width = Math.Max(1, step);
        float[] values = new float[count];
        for (int index = 0; index < count; index++)
        {
            double place = first + (index * step), sum = 0;
            int last = (int)Math.Min(samples.Length - 1, Math.Floor(place + (Lobes * width)));
            for (int near = (int)Math.Max(0, Math.Ceiling(place - (Lobes * width))); near <= last; near++)
            {
                double offset = (near - place) / width;
                sum += samples[near] * Sinc(offset) * Sinc(offset / Lobes);
            }

            values[index] = (float)(sum / width);
        }

        return values;
    }

    private static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);
}

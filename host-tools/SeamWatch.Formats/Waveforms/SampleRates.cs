using System.Globalization;

namespace SeamWatch.Formats;

/// <summary>Recovers a sample rate from rounded periods or times.</summary>
internal static class SampleRates
{
    /// <summary>
    /// The rate, or the period, with the fewest digits that lies within a relative tolerance of the estimate.
    /// </summary>
    public static double Simplest(double estimateHz, double tolerance)
    {
        for (int digits = 1; digits <= 15 && double.IsNormal(estimateHz); digits++)
        {
            ReadOnlySpan<double> rates = [Round(estimateHz, digits), 1 / Round(1 / estimateHz, digits)];
            foreach (double rate in rates)
            {
                if (Math.Abs((rate / estimateHz) - 1) <= tolerance)
                {
                    // One over a decimal period may be a bit away from the decimal rate that it equals.
                    return Round(rate, 12) is var near && Math.Abs((near / rate) - 1) < 1e-15 ? near : rate;
                }
            }
        }

        return estimateHz;
    }

    private static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

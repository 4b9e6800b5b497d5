namespace SeamWatch.Node;

/// <summary>
/// The few functions that the clock and the calibration need, as CoreLibrary has no Math. They use the four operations
/// alone, so the host and the interpreter agree to the last bit.
/// </summary>
internal static class Real
{
    public const double Pi = 3.141592653589793;

    public static double Abs(double x) => x < 0 ? -x : x;

    public static long Round(double x) => (long)(x < 0 ? x - 0.5 : x + 0.5);

    /// <summary>Rounds and saturates, since the interpreter's cast wraps. Not-a-number gives 0.</summary>
    public static int ToInt(double x) =>
        Abs(x) < int.MaxValue ? (int)Round(x) : double.IsNaN(x) ? 0 : x < 0 ? -int.MaxValue : int.MaxValue;

    /// <summary>Gives 0 for anything but a positive, finite number.</summary>
    public static double Sqrt(double x)
    {
        if (!(x > 0 && x <= double.MaxValue))
        {
            return 0;
        }

        double scale = 1;
        for (; x > 16; x /= 256)
        {
            scale *= 16;
        }

        for (; x < 0.0625; x *= 256)
        {
            scale /= 16;
        }

        double root = (x + 1) / 2;
        for (int i = 0; i < 6; i++)
        {
            root = (root + (x / root)) / 2;
        }

        return root * scale;
    }

    public static double Exp(double x)
    {
        // The series is quick for a 1,024th of x, and ten squarings undo that.
        x /= 1024;
        double power = 1 + (x * (1 + (x / 2 * (1 + (x / 3 * (1 + (x / 4 * (1 + (x / 5)))))))));
        for (int i = 0; i < 10; i++)
        {
            power *= power;
        }

        return power;
    }

    /// <summary>cos x, from x² up to about 100. A negative square gives cosh.</summary>
    public static double CosOfRoot(double square) => AlternatingSeries(square, 0);

    /// <summary>sin x / x, from x² up to about 100. A negative square gives sinh x / x.</summary>
    public static double SincOfRoot(double square) => AlternatingSeries(square, 1);

    private static double AlternatingSeries(double square, int firstFactorial)
    {
        double sum = 1;
        for (int n = 44 + firstFactorial; n > 1; n -= 2)
        {
            sum = 1 - (sum * square / (n * (n - 1)));
        }

        return sum;
    }
}

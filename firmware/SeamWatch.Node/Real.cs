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
        Abs(x) < int.MaxValue ? (int)Round(x) : x > 0 ? int.MaxValue : x < 0 ? -int.MaxValue : 0;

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
}

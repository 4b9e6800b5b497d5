using SeamWatch.Protocol;

namespace SeamWatch.Node.Tests.Interpreter;

/// <summary>
/// One class for each way of breaking a rule, as the compiler really emits it. None of this is ever run.
/// </summary>
internal static class Offences
{
    internal sealed class GenericType<T>;

    internal static class GenericMethod
    {
        public static T Same<T>(T value) => value;
    }

    internal static class GenericCall
    {
        public static int[] None() => Array.Empty<int>();
    }

    internal static class GenericDelegate
    {
        public static int Call(Func<int> function) => function();
    }

    internal static class Matrix
    {
        public static object Square() => new int[2, 2];
    }

    internal static class StackBuffer
    {
        public static unsafe int First(int length)
        {
            int* buffer = stackalloc int[length];
            return buffer[0];
        }
    }

    internal static class Pinning
    {
        public static unsafe int First(int[] values)
        {
            fixed (int* first = values)
            {
                return *first;
            }
        }
    }

    internal interface IWithBody
    {
        int Answer() => 42;
    }

    internal static class EnumToString
    {
        public static string Name(TimeQuality quality) => quality.ToString();
    }

    internal static class EnumInFormat
    {
        public static string Name(TimeQuality quality) => string.Format(null, "is {0}", quality);
    }

    internal static class StaticFromStatic
    {
        public static readonly int Count = SettingTable.All.Length;
    }

    internal static class StaticThroughCall
    {
        public static readonly SettingInfo? First = SettingTable.Find(1);
    }

    internal static class CheckedSum
    {
        public static int Sum(int a, int b) => checked(a + b);
    }

    internal static class CheckedCast
    {
        public static int Narrow(long a) => checked((int)a);
    }

    internal static class CatchesDivision
    {
        public static int Ratio(int a, int b)
        {
            try
            {
                return a / b;
            }
            catch (DivideByZeroException)
            {
                return 0;
            }
        }
    }

    internal static class DoubleCast
    {
        public static int Scale(int a, double[] gains, bool scaled) => (int)(scaled ? a * gains[0] : a);
    }

    internal static class WidenedUshort
    {
        public static long Scale(ushort u) => ((long)u * -30000) >> 15;
    }

    internal static class WidenedByte
    {
        public static long Scale(byte[] bytes) => ((long)bytes[0] * -30000) >> 15;
    }

    internal static class WidenedUint
    {
        public static long Remainder(uint u) => ((long)u - 10) % 4;
    }

    internal static class LargeLiteral
    {
        public static long Scale(int x) => (2147483648L * x) >> 31;
    }

    internal static class UintShifted
    {
        public static int Shift(uint u) => ((int)u + 1) >> 8;
    }

    internal static class UintReturned
    {
        public static int Signed(uint u) => (int)u;
    }

    internal static class UintPassed
    {
        public static int Size(uint[] values) => Math.Abs((int)values[0]);
    }

    internal static class UlongShifted
    {
        public static long Shift(ulong u) => (long)u >> 8;
    }

    /// <summary>The nearest safe neighbours of the above.</summary>
    internal static class Harmless
    {
        public static readonly int[][] Jagged = new int[2][];

        public static int Unpack(byte[] raw) => ((sbyte)raw[0] << 16) | (raw[1] << 8) | raw[2];

        public static long Scale(int x) => ((1L << 32) * x) >> 31;

        public static uint Pin(uint data) => data >> 16;

        public static int Quality(TimeQuality quality) => (int)quality;

        public static int Narrow(long x, double limit) => x < limit ? (int)x : Real.ToInt(limit);
    }
}

// From nanoFramework.Runtime.Native 1.7.11.
using SeamWatch.Board.StandIns;

namespace System;

internal static class Environment
{
    public static long TickCount64 => Hardware.Current.UptimeMilliseconds;
}

using SeamWatch.Board.StandIns;

namespace System.Threading;

/// <summary>Sleeping is what lets simulated time pass.</summary>
internal static class Thread
{
    public static void Sleep(int millisecondsTimeout) => Hardware.Current.Sleep(millisecondsTimeout);
}

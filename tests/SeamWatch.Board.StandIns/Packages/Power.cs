// From nanoFramework.Runtime.Native 1.7.11.
namespace nanoFramework.Runtime.Native;

internal enum RebootOption { NormalReboot }

internal class Power
{
    public static void RebootDevice(RebootOption rebootOption = RebootOption.NormalReboot) =>
        SeamWatch.Board.StandIns.Hardware.Current.Reboot();
}

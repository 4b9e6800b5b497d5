namespace SeamWatch.SelfTest;

internal static class Program
{
    private static void Main() => System.Console.WriteLine(new Rehearsal().Run());
}

using System.Diagnostics;

namespace SeamWatch.Tests;

/// <summary>Runs a program that we did not write.</summary>
internal static class Peer
{
    /// <summary>Returns what the program printed, or throws with its complaints if it failed.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{program} did not finish.");
        }

        return process.ExitCode == 0
            ? output.Result
            : throw new InvalidOperationException(
                $"{program} exited with {process.ExitCode}: {errors.Result}{output.Result}");
    }
}

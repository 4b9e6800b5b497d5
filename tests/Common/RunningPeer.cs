using System.Diagnostics;
using System.Text;

namespace SeamWatch.Tests;

/// <summary>A program that runs beside a test, and is killed with it.</summary>
internal sealed class RunningPeer : IDisposable
{
    /// <summary>Only a guard against hanging: no test measures speed by it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly StringBuilder _errors = new();

    public RunningPeer(string program, params string[] arguments)
    {
        _process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_errors)
            {
                _errors.AppendLine(line.Data);
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public static void WaitUntil(Func<bool> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > Patience)
            {
                throw new TimeoutException($"Waited in vain until {what}.");
            }
        }
    }

    public string ReadLine() => _process.StandardOutput.ReadLineAsync().WaitAsync(Patience).GetAwaiter().GetResult()
        ?? throw new InvalidOperationException($"The program ended with {WaitForExit()}: {Errors}");

    public void WriteLine(string line) => _process.StandardInput.WriteLine(line);

    public int WaitForExit()
    {
        WaitUntil(() => _process.HasExited, $"{_process.StartInfo.FileName} ended");
        _process.WaitForExit();
        return _process.ExitCode;
    }

    /// <summary>On Unix this is kill -9.</summary>
    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace SeamWatch.Board.Tests.Flashing;

/// <summary>One running PowerShell, of the version in the tool manifest.</summary>
public sealed class PowerShell : IDisposable
{
    private const string ExitMark = "=== exit ";

    private readonly Lazy<Process> _process = new(Start);

    /// <summary>Why the tests are skipped, or null.</summary>
    public static string? Missing =>
        OperatingSystem.IsWindows() ? "The stand-in tools need a POSIX shell."
        : File.Exists(Program) ? null : "Needs PowerShell: run 'dotnet tool restore'.";

    private static string Program
    {
        get
        {
            JsonNode manifest = JsonNode.Parse(File.ReadAllText(Repository.PathOf(".config/dotnet-tools.json")));
            string packages = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
                ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget/packages");
            var version = manifest["tools"]["powershell"]["version"];
            return $"{packages}/powershell/{version}/tools/net10.0/any/unix/pwsh.dll";
        }
    }

    /// <summary>Returns the exit code, and all that was printed on either stream.</summary>
    public (int ExitCode, string Output) Run(string command)
    {
        var output = new StringBuilder();
        _process.Value.StandardInput.WriteLine(command);
        while (_process.Value.StandardOutput.ReadLine() is { } line)
        {
            if (line.StartsWith(ExitMark, StringComparison.Ordinal))
            {
                return (int.Parse(line[ExitMark.Length..], CultureInfo.InvariantCulture), output.ToString());
            }

            output.AppendLine(line);
        }

        throw new InvalidOperationException($"PowerShell stopped: {output}");
    }

    public void Dispose()
    {
        if (_process.IsValueCreated)
        {
            _process.Value.StandardInput.Close();
            _process.Value.WaitForExit();
            _process.Value.Dispose();
        }
    }

    private static Process Start()
    {
        string server = Repository.PathOf("tests/SeamWatch.Board.Tests/Flashing/serve.ps1");
        string[] arguments =
            ["-c", "exec dotnet \"$@\" 2>&1", "sh", Program, "-NoProfile", "-NonInteractive", "-File", server];
        return Process.Start(new ProcessStartInfo("/bin/sh", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment =
            {
                ["POWERSHELL_TELEMETRY_OPTOUT"] = "1",
                ["POWERSHELL_UPDATECHECK"] = "Off",
                ["NO_COLOR"] = "1",
            },
        });
    }
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class PowerShellFactAttribute : FactAttribute
{
    public PowerShellFactAttribute() => Skip = PowerShell.Missing;
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class PowerShellTheoryAttribute : TheoryAttribute
{
    public PowerShellTheoryAttribute() => Skip = PowerShell.Missing;
}

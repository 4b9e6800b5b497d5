using System.Runtime.Versioning;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SeamWatch.Board.Tests.Flashing;

/// <summary>
/// Runs a copy of flash.ps1, in a folder with a space in its name, with only stand-in tools on the PATH.
/// </summary>
[UnsupportedOSPlatform("windows")]
public sealed partial class FlashScriptTests : IClassFixture<PowerShell>, IDisposable
{
    private const string Esp32 = "-Board Esp32 -NodeId 7";
    private const string Project = "my repo/firmware/SeamWatch.Board.Esp32";

    private readonly PowerShell _shell;
    private readonly ScratchFolder _bench = new();

    public FlashScriptTests(PowerShell shell)
    {
        _shell = shell;
        Copy("flash.ps1", "my repo/flash.ps1");
        Copy("firmware/SeamWatch.Board.Esp32/node.json", $"{Project}/node.json");
        Copy("firmware/SeamWatch.Board.Stm32/node.json", "my repo/firmware/SeamWatch.Board.Stm32/node.json");
        foreach (string tool in new[] { "nanoff", "msbuild", "nuget", "dotnet", "seamwatch" })
        {
            Copy("tests/SeamWatch.Board.Tests/Flashing/tool.sh", $"bin/{tool}");
            File.SetUnixFileMode(_bench.PathOf($"bin/{tool}"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        Directory.CreateDirectory(_bench.PathOf("card"));
        _bench.Write("calls", "");
        _bench.Write("app.bin", "");
        _bench.Write("ports", "/dev/ttyS0\nCOM7\n");
        BoardHolds("ESP32_PSRAM_REV3", "Board.Esp32", "Drivers", "Node", "Protocol");
    }

    private string[] Calls =>
    [
        .. File.ReadLines(_bench.PathOf("calls"))
            .Select(call => Scratch().Replace(call.Replace(_bench.Root + "/", ""), "")),
    ];

    [PowerShellFact]
    public void An_esp32_is_found_built_flashed_named_and_read_back()
    {
        Assert.Contains("Node 7 is flashed", Succeeds($"{Esp32} -Bus slcan:COM5"));

        Assert.Equal(
            [
                "nanoff --listports",
                $"seamwatch node-file {Project}/node.json --board esp32 --node-id 7 --out node.json",
                $"nuget restore {Project}/packages.config -PackagesDirectory my repo/firmware/packages",
                $"msbuild {Project}/SeamWatch.Board.Esp32.nfproj -t:Rebuild -p:Configuration=Release -v:minimal",
                "nanoff --update --target ESP32_PSRAM_REV3 --serialport COM7",
                "nanoff --filedeployment node.json.deploy.json",
                $"nanoff --nanodevice --deploy --serialport COM7 --image "
                    + $"{Project}/bin/Release/SeamWatch.Board.Esp32.bin",
                "nanoff --nanodevice --devicedetails --serialport COM7",
                "seamwatch node status 7 --bus slcan:COM5",
            ],
            Calls);
        JsonNode deployment = JsonNode.Parse(File.ReadAllText(_bench.PathOf("deployment.json")));
        Assert.Equal("COM7", (string)deployment["SerialPort"]);
        Assert.Equal(@"I:\node.json", (string)deployment["Files"][0]["DestinationFilePath"]);
        Assert.Contains("--node-id 7", File.ReadAllText(_bench.PathOf("deployed-node.json")));
        Assert.False(File.Exists((string)deployment["Files"][0]["SourceFilePath"]));
    }

    [PowerShellFact]
    public void An_stm32_is_flashed_by_jtag_and_named_on_its_card()
    {
        BoardHolds("ST_STM32F769I_DISCOVERY", "Board.Stm32", "Drivers", "Node", "Protocol");

        Succeeds("-Board stm32 -NodeId 12 -Port COM9 -Card card -Image app.bin -RuntimeVersion 1.2.3.4");

        Assert.Equal(
            [
                "nanoff --update --target ST_STM32F769I_DISCOVERY --jtag --fwversion 1.2.3.4",
                "nanoff --nanodevice --deploy --serialport COM9 --image app.bin",
                "nanoff --nanodevice --devicedetails --serialport COM9",
            ],
            Calls[1..]);
        Assert.Contains("--board stm32 --node-id 12", File.ReadAllText(_bench.PathOf("card/node.json")));
    }

    [PowerShellFact]
    public void Without_seamwatch_on_the_path_it_is_run_from_source_and_the_runtime_can_be_kept()
    {
        File.Delete(_bench.PathOf("bin/seamwatch"));

        Succeeds($"{Esp32} -Port COM7 -Image app.bin -SkipRuntime");

        Assert.StartsWith(
            "dotnet run --project my repo/host-tools/SeamWatch.Cli --configuration Release -- node-file", Calls[0]);
        Assert.DoesNotContain(Calls, call => call.Contains("--update"));
    }

    [PowerShellTheory]
    [InlineData(Esp32)]
    [InlineData("-Board Stm32 -NodeId 7 -Card card")]
    public void WhatIf_checks_and_lists_the_steps_but_changes_nothing(string arguments)
    {
        string output = Succeeds($"{arguments} -WhatIf");

        Assert.Equal(4, output.Split("What if:").Length - 1);
        Assert.DoesNotContain("is flashed", output);
        Assert.Equal(
            ["nanoff --listports", "seamwatch node-file"],
            Calls.Select(call => string.Join(' ', call.Split(' ')[..2])));
        Assert.Empty(Directory.GetFiles(_bench.PathOf("card")));
    }

    [PowerShellTheory]
    [InlineData("nanoff", "dotnet tool install --global nanoff")]
    [InlineData("msbuild", "nanoFramework extension")]
    [InlineData("nuget", "nuget.exe")]
    [InlineData("dotnet", ".NET 10 SDK")]
    public void A_missing_tool_is_named_with_its_remedy_before_anything_runs(string tool, string remedy)
    {
        File.Delete(_bench.PathOf($"bin/{tool}"));

        string output = Fails(Esp32);

        Assert.Contains($"{tool} was not found", output);
        Assert.Contains(remedy, output);
        Assert.Empty(Calls);
    }

    [PowerShellTheory]
    [InlineData("node-file", "Checking the settings")]
    [InlineData("nuget restore", "Restoring the packages")]
    [InlineData("-t:Rebuild", "The build")]
    [InlineData("--update", "Flashing the runtime")]
    [InlineData("--filedeployment", "Writing node.json")]
    [InlineData("--deploy ", "Deploying")]
    [InlineData("--devicedetails", "Reading the board back")]
    [InlineData("node status", "Asking node 7 on slcan:COM5")]
    public void A_step_that_fails_is_named_and_is_the_last(string call, string step)
    {
        _bench.Write("fail", call);

        string output = Fails($"{Esp32} -Bus slcan:COM5");

        Assert.Contains($"{step} failed with exit code 3.\nThe tool's own complaint.", output);
        Assert.Contains(call, Calls[^1]);
    }

    [PowerShellTheory]
    [InlineData("ports", "", "No serial port was found")]
    [InlineData("ports", "COM3\nCOM7\n", "several serial ports: COM3, COM7")]
    [InlineData("no-image", "", "The build made no")]
    [InlineData("drive-full", "", "The board did not take node.json")]
    [InlineData("details", "  Target:   ESP32_REV0\n", "does not run the ESP32_PSRAM_REV3 runtime")]
    [InlineData("details", "  Target:   ESP32_PSRAM_REV3\n", "did not load SeamWatch.Board.Esp32")]
    public void A_failure_that_the_tools_do_not_report_is_caught(string file, string contents, string complaint)
    {
        _bench.Write(file, contents);

        Assert.Contains(complaint, Fails(Esp32));
    }

    [PowerShellTheory]
    [InlineData("-Board Esp32 -NodeId 251", "250")]
    [InlineData("-Board Pico -NodeId 1", "Esp32,Stm32")]
    [InlineData("-Board Stm32 -NodeId 1", "give -Card")]
    [InlineData("-Board Stm32 -NodeId 1 -Card nowhere", "The card 'nowhere' does not exist")]
    [InlineData($"{Esp32} -Card card", "leave out -Card")]
    [InlineData($"{Esp32} -NodeFile gate.json", "The settings file 'gate.json' does not exist")]
    [InlineData($"{Esp32} -Image old.bin", "The image 'old.bin' does not exist")]
    public void A_wrong_call_is_refused_before_anything_runs(string arguments, string complaint)
    {
        Assert.Contains(complaint, Fails(arguments));
        Assert.Empty(Calls);
    }

    [PowerShellFact]
    public void The_help_describes_every_parameter()
    {
        (_, string output) = _shell.Run(
            $"(Get-Help '{_bench.PathOf("my repo/flash.ps1")}').parameters.parameter"
            + " | Where-Object description | ForEach-Object name");

        Assert.Equal(
            ["Board", "NodeId", "Port", "NodeFile", "Card", "Image", "Bus", "RuntimeVersion", "SkipRuntime"],
            output.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    public void Dispose() => _bench.Dispose();

    [GeneratedRegex(@"/\S*/seamwatch-[0-9a-f-]{36}/")]
    private static partial Regex Scratch();

    private string Succeeds(string arguments)
    {
        (int exitCode, string output) = Flash(arguments);
        Assert.True(exitCode == 0, output);
        return output;
    }

    private string Fails(string arguments)
    {
        (int exitCode, string output) = Flash(arguments);
        Assert.True(exitCode != 0 && !output.Contains("is flashed"), output);
        return output;
    }

    private (int ExitCode, string Output) Flash(string arguments) => _shell.Run(
        $"Set-Location '{_bench.Root}'; $env:PATH = '{_bench.PathOf("bin")}'; & './my repo/flash.ps1' {arguments}");

    private void BoardHolds(string target, params string[] assemblies) => _bench.Write(
        "details",
        $"  Target:   {target}\nAssemblies:\n"
            + string.Concat(assemblies.Select(name => $"  SeamWatch.{name}, 0.1.0.0\n")));

    private void Copy(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_bench.PathOf(to)));
        File.Copy(Repository.PathOf(from), _bench.PathOf(to));
    }
}

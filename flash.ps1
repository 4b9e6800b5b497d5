<#
.SYNOPSIS
Puts the nanoFramework runtime, the SeamWatch firmware and a node's settings on a board.

.DESCRIPTION
Checks the tools, the settings and the port, and builds the firmware, before it touches the board. Then it flashes
the runtime, writes node.json with the node's id, deploys the firmware, and asks the board what it holds.
Given a bus, it also waits for the node to answer there.

It needs nanoff, and either seamwatch or the .NET SDK. Building also needs the SDK, nuget, and Visual Studio 2022
(17.8 or later) with the nanoFramework extension. Open the watchdog's link, JP2, first.

Exits with 0 on success, and 1 after a failure. See docs/installer.md.

.PARAMETER Board
Esp32 or Stm32.

.PARAMETER NodeId
The node's address, 1 to 250. No two nodes on a bus may share one.

.PARAMETER Port
The board's serial port. It is found if there is only one.

.PARAMETER NodeFile
The node's settings; by default the node.json in the board's project. The file itself is not changed.

.PARAMETER Card
Where the STM32's microSD card is mounted on this computer. That board takes node.json from its card.

.PARAMETER Image
Firmware that is already built, as SeamWatch.Board.Esp32.bin or SeamWatch.Board.Stm32.bin. Skips the build.

.PARAMETER Bus
A CAN adapter that the node is connected to, such as slcan:COM5. The node must then answer there to its id.

.PARAMETER RuntimeVersion
The runtime's version, if not the newest. "nanoff --listtargets" shows what there is.

.PARAMETER SkipRuntime
Keeps the runtime that is on the board.

.EXAMPLE
./flash.ps1 -Board Esp32 -NodeId 7

.EXAMPLE
./flash.ps1 -Board Stm32 -NodeId 12 -Port COM9 -Card E:\ -NodeFile gate-road.json -WhatIf
#>

#Requires -Version 5.1
[CmdletBinding(SupportsShouldProcess)]
param(
    [Parameter(Mandatory)] [ValidateSet('Esp32', 'Stm32')] [string] $Board,
    [Parameter(Mandatory)] [ValidateRange(1, 250)] [int] $NodeId,
    [string] $Port,
    [string] $NodeFile,
    [string] $Card,
    [string] $Image,
    [string] $Bus,
    [string] $RuntimeVersion,
    [switch] $SkipRuntime
)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'

$Board = if ($Board -eq 'Esp32') { 'Esp32' } else { 'Stm32' }
$program = "SeamWatch.Board.$Board"
$project = Join-Path $PSScriptRoot "firmware/$program"
$target = @{ Esp32 = 'ESP32_PSRAM_REV3'; Stm32 = 'ST_STM32F769I_DISCOVERY' }[$Board]

function Find-Tool([string] $Name) {
    Get-Command $Name -CommandType Application -ErrorAction Ignore | Select-Object -First 1 -ExpandProperty Source
}

function Get-Tool([string] $Name, [string] $Advice) {
    $path = Find-Tool $Name
    if (-not $path) { throw "$Name was not found. $Advice" }
    $path
}

# Returns what the tool printed. If it fails, says which step that was, with the end of its output.
function Invoke-Tool([string] $Step, [string] $Tool, [string[]] $Arguments) {
    Write-Verbose "$Tool $Arguments"
    # Windows PowerShell would otherwise stop at the first line on standard error.
    $ErrorActionPreference = 'Continue'
    $lines = @(& $Tool @Arguments 2>&1 | ForEach-Object { Write-Verbose "$_"; "$_" })
    if ($LASTEXITCODE -ne 0) {
        $last = ($lines | Select-Object -Last 15) -join "`n"
        throw "$Step failed with exit code $LASTEXITCODE.`n$last"
    }
    $lines
}

function Resolve-Given([string] $Path, [string] $Type, [string] $What) {
    if (-not (Test-Path -LiteralPath $Path -PathType $Type)) { throw "$What '$Path' does not exist." }
    Convert-Path -LiteralPath $Path
}

function Find-MSBuild {
    $found = Find-Tool 'msbuild'
    $vswhere = "${env:ProgramFiles(x86)}/Microsoft Visual Studio/Installer/vswhere.exe"
    if (-not $found -and (Test-Path -LiteralPath $vswhere)) {
        $found = & $vswhere -latest -products * -find 'MSBuild/**/Bin/MSBuild.exe' | Select-Object -First 1
    }
    if (-not $found) {
        throw 'msbuild was not found. Install Visual Studio 2022 with the nanoFramework extension, or pass -Image.'
    }
    $found
}

function Find-Port([string] $Nanoff) {
    # The ttyS ports are a PC's own, and never a board.
    $ports = @(Invoke-Tool 'Listing the ports' $Nanoff '--listports' |
        ForEach-Object { $_.Trim() } | Where-Object { $_ -match '^(COM\d+|/dev/(?!ttyS\d)\S+)$' })
    if ($ports.Count -eq 0) { throw 'No serial port was found. Plug the board in, with a cable that carries data.' }
    if ($ports.Count -gt 1) { throw "There are several serial ports: $($ports -join ', '). Name one with -Port." }
    $ports[0]
}

function Invoke-SeamWatch([string] $Step, [string[]] $Arguments) {
    $tool = Find-Tool 'seamwatch'
    if (-not $tool) {
        $tool = Get-Tool 'dotnet' 'Install the .NET 10 SDK, or put seamwatch on the PATH.'
        $cli = Join-Path $PSScriptRoot 'host-tools/SeamWatch.Cli'
        $Arguments = @('run', '--project', $cli, '--configuration', 'Release', '--') + $Arguments
    }
    Invoke-Tool $Step $tool $Arguments
}

# Has the node's own code judge the settings, since a board that refuses them only falls silent.
function Write-NodeFile([string] $Source, [string] $Destination) {
    $null = Invoke-SeamWatch 'Checking the settings' @(
        'node-file', $Source, '--board', $Board.ToLowerInvariant(), '--node-id', $NodeId, '--out', $Destination)
}

function Build-Image([string] $Nuget, [string] $MSBuild, [string] $Output) {
    $packages = Join-Path $PSScriptRoot 'firmware/packages'
    $null = Invoke-Tool 'Restoring the packages' $Nuget 'restore', "$project/packages.config", '-PackagesDirectory', $packages
    $null = Invoke-Tool 'The build' $MSBuild "$project/$program.nfproj", '-t:Rebuild', '-p:Configuration=Release', '-v:minimal'
    if (-not (Test-Path -LiteralPath $Output)) {
        throw "The build made no $Output. Is the nanoFramework extension installed?"
    }
}

function Install-Runtime([string] $Nanoff) {
    $arguments = @('--update', '--target', $target)
    $arguments += if ($Board -eq 'Esp32') { '--serialport', $Port } else { '--jtag' }
    if ($RuntimeVersion) { $arguments += '--fwversion', $RuntimeVersion }
    $null = Invoke-Tool 'Flashing the runtime' $Nanoff $arguments
}

function Send-NodeFile([string] $Nanoff, [string] $Path) {
    $list = "$Path.deploy.json"
    $files = @(@{ DestinationFilePath = 'I:\node.json'; SourceFilePath = $Path })
    [IO.File]::WriteAllText($list, (@{ SerialPort = $Port; Files = $files } | ConvertTo-Json -Depth 3))
    $lines = @(Invoke-Tool 'Writing node.json' $Nanoff '--filedeployment', $list)

    # nanoff exits with 0 even when the file was not written.
    if (-not ($lines -match 'node\.json\.\.\.\s*OK')) { throw "The board did not take node.json.`n$($lines -join "`n")" }
}

function Assert-Deployed([string] $Nanoff) {
    $lines = @(Invoke-Tool 'Reading the board back' $Nanoff '--nanodevice', '--devicedetails', '--serialport', $Port)
    if (-not ($lines -match "Target:\s+$target\s*$")) { throw "The board on $Port does not run the $target runtime." }
    foreach ($assembly in $program, 'SeamWatch.Drivers', 'SeamWatch.Node', 'SeamWatch.Protocol') {
        if (-not ($lines -match "^\s*$([regex]::Escape($assembly)),")) {
            throw "The board did not load $assembly. Its runtime may not suit the packages: try -RuntimeVersion."
        }
    }
}

# Each try waits some seconds for an answer, and the node may take half a minute to start.
function Assert-Answers {
    if ($Card) { Write-Host 'Put the card in the board, and restart it.' }
    foreach ($triesLeft in 14..0) {
        try { return Invoke-SeamWatch "Asking node $NodeId on $Bus" 'node', 'status', $NodeId, '--bus', $Bus }
        catch { if ($triesLeft -eq 0) { throw } }
    }
}

function Start-Step([string] $Action, [string] $On) {
    $go = $script:PSCmdlet.ShouldProcess($On, $Action)
    if ($go) { Write-Host "${Action}: $On" } else { $script:skipped = $true }
    $go
}

$skipped = $false
$scratch = Join-Path ([IO.Path]::GetTempPath()) "seamwatch-$([Guid]::NewGuid())"
try {
    if ($Board -eq 'Stm32' -and -not $Card) { throw 'The STM32 reads node.json from its microSD card: give -Card.' }
    if ($Board -eq 'Esp32' -and $Card) { throw 'The ESP32 has no card: leave out -Card.' }
    if ($Card) { $Card = Resolve-Given $Card Container 'The card' }
    if (-not $NodeFile) { $NodeFile = "$project/node.json" }
    $NodeFile = Resolve-Given $NodeFile Leaf 'The settings file'

    $nanoff = Get-Tool 'nanoff' 'Install it with: dotnet tool install --global nanoff'
    $build = -not $Image
    if ($build) {
        $null = Get-Tool 'dotnet' 'Install the .NET 10 SDK, or pass -Image.'
        $nuget = Get-Tool 'nuget' 'Put nuget.exe on the PATH, or pass -Image.'
        $msbuild = Find-MSBuild
        $Image = "$project/bin/Release/$program.bin"
    }
    else {
        $Image = Resolve-Given $Image Leaf 'The image'
    }

    if (-not $Port) { $Port = Find-Port $nanoff }
    $settings = Join-Path ([IO.Directory]::CreateDirectory($scratch).FullName) 'node.json'
    Write-NodeFile $NodeFile $settings

    if ($build -and (Start-Step 'Build the firmware' $program)) { Build-Image $nuget $msbuild $Image }
    if (-not $SkipRuntime -and (Start-Step "Flash the runtime $target" $Port)) { Install-Runtime $nanoff }

    # Deploying restarts the board, so the settings go first.
    if ($Card) {
        if (Start-Step "Write node.json for node $NodeId" $Card) { [IO.File]::Copy($settings, "$Card/node.json", $true) }
    }
    elseif (Start-Step "Write node.json for node $NodeId" $Port) { Send-NodeFile $nanoff $settings }

    if (Start-Step 'Deploy and verify the firmware' $Port) {
        $null = Invoke-Tool 'Deploying' $nanoff '--nanodevice', '--deploy', '--serialport', $Port, '--image', $Image
        Assert-Deployed $nanoff
    }

    if ($Bus -and (Start-Step "Wait for node $NodeId to answer" $Bus)) { Assert-Answers }

    if (-not $skipped) {
        Write-Host "Node $NodeId is flashed. Close JP2."
        if ($Card -and -not $Bus) { Write-Host 'Put the card in the board, and restart it.' }
        if (-not $Bus) { Write-Host "It has not been heard yet. Ask it with: seamwatch node status $NodeId --bus BUS" }
    }
    exit 0
}
catch {
    $Host.UI.WriteErrorLine("flash.ps1: $($_.Exception.Message)")
    exit 1
}
finally {
    if ([IO.Directory]::Exists($scratch)) { [IO.Directory]::Delete($scratch, $true) }
}

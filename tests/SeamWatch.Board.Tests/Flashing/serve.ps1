# Runs one command a line, each in a scope of its own, so that the tests start PowerShell only once.
while ($null -ne ($line = [Console]::In.ReadLine())) {
    $global:LASTEXITCODE = 0
    try { & ([scriptblock]::Create($line)) | Out-Host } catch { Write-Host $_; $global:LASTEXITCODE = 2 }
    Write-Host "=== exit $global:LASTEXITCODE"
}

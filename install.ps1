<#
.SYNOPSIS
Installs riskblatt for the current user, without admin rights. Run it again to upgrade.

.PARAMETER Uninstall
Removes riskblatt. Workbooks are not touched.

.PARAMETER WheelDir
Installs from a folder of wheels, without internet. In an offline bundle this is the default.
#>
[CmdletBinding()]
param(
    [switch]$Uninstall,
    [string]$WheelDir
)

# ASCII only: Windows PowerShell 5.1 reads a script without a byte-order mark in the ANSI code page.

function Find-Python([string]$Version) {
    $test = 'import sys; sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32)'
    $launcherOption = '-3'
    if ($Version) {
        $test = "import sys; sys.exit(sys.version_info[:2] != ($($Version.Replace('.', ', '))) or sys.maxsize < 2**32)"
        $launcherOption = "-$Version"
    }
    $candidates = @(@('py', $launcherOption), @('python', '-I'))
    $installed = Get-ChildItem -LiteralPath (Join-Path $env:LOCALAPPDATA 'Programs\Python') -Directory -ErrorAction SilentlyContinue
    foreach ($folder in $installed) {
        $candidates += , @((Join-Path $folder.FullName 'python.exe'), '-I')
    }
    foreach ($candidate in $candidates) {
        try {
            # Only the exit code counts, so no path passes through the console's code page. The Store's stub fails here.
            & $candidate[0] $candidate[1] -c $test 2>&1 | Out-Null
            if ($LASTEXITCODE -eq 0) { return $candidate }
        }
        catch {
            Write-Verbose "$($candidate[0]) is not available."
        }
    }
    return $null
}

$installer = Join-Path $PSScriptRoot 'udfs\riskblatt\hosts\excel\installer.py'
$version = ''
if (-not (Test-Path -LiteralPath $installer)) {
    # An offline bundle. Its wheels fit one version of Python.
    $installer = Join-Path $PSScriptRoot 'installer.py'
    if (-not $Uninstall) { $version = (Get-Content -LiteralPath (Join-Path $PSScriptRoot 'python-version.txt') -TotalCount 1).Trim() }
    if (-not $WheelDir) { $WheelDir = Join-Path $PSScriptRoot 'wheels' }
}

$python = Find-Python $version
if (-not $python) {
    $wanted = '3.11 or later'
    if ($version) { $wanted = $version }
    Write-Host "riskblatt needs 64-bit Python $wanted, and none was found."
    Write-Host 'Get it from your software centre or from https://www.python.org/downloads/windows/ and install it for'
    Write-Host 'yourself only, which needs no admin rights. Then run this script again.'
    exit 1
}

# The dot keeps a trailing backslash from escaping the quote that PowerShell puts around a path with spaces.
$arguments = @('--source', "$PSScriptRoot\.")
if ($WheelDir) { $arguments = @('--wheel-dir', "$WheelDir\.") }
if ($Uninstall) { $arguments = @('--uninstall') }

& $python[0] $python[1] -I $installer @arguments
exit $LASTEXITCODE

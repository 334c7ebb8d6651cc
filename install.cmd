@echo off
rem Installs riskblatt by a double click. It takes -Uninstall and -Addin FILE.
setlocal
if not exist "%~dp0python\python.exe" goto without_python
if not exist "%~dp0installer.py" goto not_unpacked
if not exist "%~dp0python\python3??.dll" goto not_unpacked
"%~dp0python\python.exe" -I "%~dp0installer.py" --wheel-dir "%~dp0wheels" %*
set outcome=%errorlevel%
goto done
:without_python
if not exist "%~dp0install.ps1" goto not_unpacked
powershell -NoProfile -ExecutionPolicy Bypass -File "%~dp0install.ps1" %*
set outcome=%errorlevel%
goto done
:not_unpacked
rem A double click inside a zip file unpacks this file alone.
echo Dateien fehlen. Entpacken Sie zuerst das ganze Paket, und starten Sie install.cmd dort.
echo Files are missing. Unpack all of the package first, and run install.cmd there.
set outcome=1
:done
if "%~1"=="" pause
exit /b %outcome%

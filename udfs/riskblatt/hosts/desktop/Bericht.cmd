@echo off
rem Makes riskblatt's report without macros. Drop a job file on it, or double-click it. A copy works in any folder.

rem Explorer quotes a dropped path only if it has a space, and cmd.exe then cuts it at an ampersand or a comma.
rem Python therefore also gets the command line as it was. Delayed expansion copies it without reading it.
setlocal EnableDelayedExpansion
set "RISKBLATT_STARTED_AS=!CMDCMDLINE!"
setlocal DisableDelayedExpansion

set "environment="
if exist "%LOCALAPPDATA%\riskblatt\environment.txt" set /p environment=<"%LOCALAPPDATA%\riskblatt\environment.txt"
"%LOCALAPPDATA%\riskblatt\%environment%\Scripts\python.exe" -I -X utf8 -m riskblatt.hosts.desktop "%~1" "%~2"
set outcome=%errorlevel%

rem With these codes, Python has spoken and has kept the window open.
if %outcome%==0 exit /b 0
if %outcome%==100 exit /b 1
if %outcome%==101 goto end_cmd
echo riskblatt konnte nicht starten. Installieren Sie es erneut mit install.cmd.
echo Hilft das nicht, fragen Sie Ihre IT, ob python.exe gesperrt ist.
pause

:end_cmd
rem cmd.exe itself ends here, or it would run the rest of a path that it has cut at an ampersand.
exit %outcome%

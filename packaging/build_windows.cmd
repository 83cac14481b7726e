@echo off
rem Builds the folder and its zip, and the per-user installer where Inno Setup 6 is installed.
setlocal
cd /d "%~dp0.."
python packaging\bootstrap.py bundle || exit /b 1

set "ISCC=%ProgramFiles(x86)%\Inno Setup 6\ISCC.exe"
if not exist "%ISCC%" set "ISCC=%LocalAppData%\Programs\Inno Setup 6\ISCC.exe"
if exist "%ISCC%" goto installer
echo Inno Setup 6 was not found, so there is no installer. The zip in dist works without one.
exit /b 0

:installer
"%ISCC%" /Q packaging\installer.iss

@echo off
rem Builds the folder, its zip and the per-user installer. Fails unless all three were made.
setlocal
cd /d "%~dp0.."
python packaging\bootstrap.py bundle
if not %errorlevel% == 0 exit /b 1
python packaging\build_installer.py
exit /b %errorlevel%

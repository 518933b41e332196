@echo off
rem Double-click this file to install centrum. docs\tutorial.md has the steps.
if not exist "%~dp0scripts\install.py" (
    echo Unpack the zip file first: right-click it, and choose Extract All.
    goto end
)
where py >nul 2>nul
if errorlevel 1 (
    echo Python is missing. Install it from https://www.python.org/downloads/ and try again.
    goto end
)
py -3 "%~dp0scripts\install.py"
:end
pause

@echo off
rem Installs or upgrades xlmss for this user. It needs no administrator rights.
setlocal
pushd "%~dp0"
if not defined XLMSS_HOME set "XLMSS_HOME=%LOCALAPPDATA%"
set "RUNTIME=%XLMSS_HOME%\xlmss-runtime"
set "PYTHON=%RUNTIME%\env\Scripts\python.exe"
set "UV_UNMANAGED_INSTALL=%RUNTIME%\uv"
set "UV_PYTHON_INSTALL_DIR=%RUNTIME%\python"
set "UV_SYSTEM_CERTS=1"
set "UV_NO_CACHE=1"
set "PATH=%CD%;%RUNTIME%\uv;%PATH%"

tasklist /nh /fi "imagename eq excel.exe" | find /i "excel.exe" >nul
if not errorlevel 1 echo Close Excel first.& goto failed

set "PACKAGE=.."
for %%W in (xlmss-*.whl) do set "PACKAGE=%%W"
if exist wheels set "PACKAGE=--offline --no-index --find-links wheels xlmss"

uv --version >nul 2>&1
if errorlevel 1 powershell -NoProfile -ExecutionPolicy Bypass -Command "irm https://astral.sh/uv/install.ps1 | iex"
"%PYTHON%" -V >nul 2>&1
if %errorlevel% neq 0 uv venv --clear --no-project --python ">=3.11,<3.14" "%RUNTIME%\env"
if %errorlevel% neq 0 goto failed
uv pip install --python "%PYTHON%" --compile-bytecode --reinstall-package xlmss %PACKAGE%
if %errorlevel% neq 0 goto failed
"%PYTHON%" -P -m xlmss addin install
if %errorlevel% neq 0 goto failed
pause
exit /b 0

:failed
echo xlmss was not installed. The lines above say why, and docs\troubleshooting.md says what to do.
pause
exit /b 1

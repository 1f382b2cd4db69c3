@echo off
rem Removes the add-in, its private Python, its caches and its log. Workbooks stay.
setlocal
if not defined XLMSS_HOME set "XLMSS_HOME=%LOCALAPPDATA%"
set "RUNTIME=%XLMSS_HOME%\xlmss-runtime"

tasklist /nh /fi "imagename eq excel.exe" | find /i "excel.exe" >nul
if not errorlevel 1 echo Close Excel first.& pause & exit /b 1

"%RUNTIME%\env\Scripts\python.exe" -P -m xlmss addin remove
if %errorlevel% neq 0 del "%APPDATA%\Microsoft\Excel\XLSTART\xlmss.xlam"
for %%F in ("%RUNTIME%" "%LOCALAPPDATA%\xlmss\Cache" "%LOCALAPPDATA%\xlmss\Logs") do if exist %%F rmdir /s /q %%F
echo xlmss is removed.
pause

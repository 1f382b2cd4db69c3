-- Excel's sandbox starts programs only through a script in this folder.
-- The request has two lines: the path of Python, and the name of a button.
on press(request)
	set python to quoted form of (paragraph 1 of request)
	set buttonName to quoted form of (paragraph 2 of request)
	set advice to "Allow Excel to control Excel in System Settings, Privacy & Security, Automation. If that does not help, run the installer again."
	set complain to "osascript -e " & quoted form of ("display alert \"xlmss could not run\" message \"" & advice & "\"")
	do shell script "test -x " & python
	do shell script "(" & python & " -P -m xlmss.excel " & buttonName & " || " & complain & ") >/dev/null 2>&1 &"
	return "started"
end press

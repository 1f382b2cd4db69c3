#!/bin/sh
# Removes the add-in, its private Python, its caches and its log. Workbooks stay.
set -eu
runtime="${XLMSS_HOME:-$HOME/Library/Application Support}/xlmss-runtime"
office="$HOME/Library/Group Containers/UBF8T346G9.Office/User Content.localized"

"$runtime/env/bin/python" -P -m xlmss addin remove || rm -f "$office/Startup.localized/Excel/xlmss.xlam"
rm -rf "$runtime" "$HOME/Library/Caches/xlmss" "$HOME/Library/Logs/xlmss"
echo "xlmss is removed."

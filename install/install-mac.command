#!/bin/sh
# Installs or upgrades xlmss for this user. It needs no administrator rights.
set -eu
trap '[ $? = 0 ] || echo "xlmss was not installed. The lines above say why, and docs/troubleshooting.md says what to do."' EXIT
cd "$(dirname "$0")"
runtime="${XLMSS_HOME:-$HOME/Library/Application Support}/xlmss-runtime"
python="$runtime/env/bin/python"
export UV_UNMANAGED_INSTALL="$runtime/uv" UV_PYTHON_INSTALL_DIR="$runtime/python" UV_SYSTEM_CERTS=1 UV_NO_CACHE=1
export PATH="$PWD:$runtime/uv:$PATH"

set -- ..
for wheel in xlmss-*.whl; do [ ! -f "$wheel" ] || set -- "$wheel"; done
[ ! -d wheels ] || set -- --offline --no-index --find-links wheels xlmss

command -v uv >/dev/null || curl -LsSf https://astral.sh/uv/install.sh | sh
"$python" -V >/dev/null 2>&1 || uv venv --clear --no-project --python ">=3.11,<3.14" "$runtime/env"
uv pip install --python "$python" --compile-bytecode --reinstall-package xlmss "$@"
"$python" -P -m xlmss addin install

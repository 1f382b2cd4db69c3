"""Install xlmss as a user would, outside the checkout, then run the main job and build the add-in."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = (
    ("new", "hospital.xlsx", "--example"),
    ("derive", "hospital.xlsx", "-o", "planning.xlsx"),
    ("optimize", "planning.xlsx", "--time-limit", "2", "-o", "result.xlsx"),
    ("addin", "build", "-o", "xlmss.xlam"),
)


def check(python: str, from_git: bool, folder: Path) -> None:
    environment = folder / "environment"
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([python, "-m", "venv", environment], check=True)
    pip = [programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    if from_git:
        source = f"git+{ROOT.as_uri()}"
    else:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        source = str(next(folder.glob("xlmss-*.whl")))
    subprocess.run([*pip, "install", source], check=True)

    # Permissions do not bind root, so a read-only install is checked by seeing that nothing is written to it.
    installed = set(environment.rglob("*"))
    console = {**os.environ, "PYTHONIOENCODING": "cp437", "NUMBA_CACHE_DIR": str(folder / "cache")}
    for command in COMMANDS:
        subprocess.run([programs / "xlmss", *command], cwd=folder, env=console, check=True)
    if written := set(environment.rglob("*")) - installed:
        sys.exit(f"Running xlmss wrote to its install folder: {min(written)}")
    print(f"Installed from {'git' if from_git else 'the wheel'}: the main job runs and the add-in builds.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install for")
    parser.add_argument(
        "--git", action="store_true", help="install the last commit from a git URL, not a wheel"
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="xlmss é ") as scratch:
        check(args.python, args.git, Path(scratch))

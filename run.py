"""Run xlmss from this folder with nothing but Python. The first call makes an environment in .venv.

python run.py demo       from the example's case log to a better master schedule, in output/
python run.py test       the tests; further arguments go to pytest
python run.py lint       ruff, mypy and the check of the imports
python run.py generate   rewrite workbooks/ and the reference pages from the code
python run.py COMMAND    any command of xlmss, such as --help
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")

_EXTRAS = {"test": ("test",), "lint": ("test", "lint")}
STEPS = {
    "demo": (
        ("xlmss", "derive", "workbooks/example.xlsx", "-o", "output/planning.xlsx"),
        ("xlmss", "optimize", "output/planning.xlsx", "-o", "output/result.xlsx"),
    ),
    "test": (("python", "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"),),
    "lint": (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",)),
    "generate": (("python", "-m", "tools.generate"),),
}


def prepare(extras: tuple[str, ...]) -> None:
    """Install what is missing, and again whenever pyproject.toml has changed."""
    version = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()[:12]
    stamps = [ENVIRONMENT / f"installed-{part}-{version}" for part in ("xlmss", *extras)]
    if all(stamp.exists() for stamp in stamps):
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    project = f".[{','.join(extras)}]" if extras else "."
    pip = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", project], cwd=ROOT, check=True)
    subprocess.run([PROGRAMS / "python", "-m", "compileall", "-q", "xlmss"], cwd=ROOT, check=True)
    for stamp in stamps:
        stamp.touch()


def main(task: str = "", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is started by whatever Python there is)
        sys.exit("xlmss needs Python 3.11 or later.")
    if not task:
        sys.exit(__doc__)
    try:
        prepare(_EXTRAS.get(task, ()))
        if task not in STEPS:
            return subprocess.call([PROGRAMS / "xlmss", task, *arguments])
        for program, *rest in STEPS[task]:
            subprocess.run([PROGRAMS / program, *rest, *arguments], cwd=ROOT, check=True)
    except subprocess.CalledProcessError as failure:
        return failure.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""Check that Coterie installs elsewhere: `python tools/portable.py wheels | lowest | PYTHON`.

`wheels` resolves the dependencies for each system and Python, from wheels alone. `lowest` runs the quick tests on the
lowest versions that pyproject.toml allows, and a Python's version or path runs them on that.
"""

import os
import sys
import tempfile
import tomllib
from itertools import product
from pathlib import Path
from subprocess import DEVNULL

from install import ROOT, find_uv, succeeds

SYSTEMS = ("x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin", "x86_64-pc-windows-msvc")
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
ENVIRONMENT = {"UV_NATIVE_TLS": "1", "MACOSX_DEPLOYMENT_TARGET": "14.0", **os.environ}


def has_wheels(uv: str) -> bool:
    """Resolve for every system, and print those that lack a wheel."""
    whole = True
    for system, python in product(SYSTEMS, PYTHONS):
        place = ["--python-platform", system, "--python-version", python, "--only-binary", ":all:"]
        found = succeeds(uv, "-q", "pip", "compile", "pyproject.toml", *place, env=ENVIRONMENT, stdout=DEVNULL)
        print(f"{system}, Python {python}: {'wheels for everything' if found else 'FAILED'}", flush=True)
        whole &= found
    return whole


def passes_tests(uv: str, which: str, more: list[str]) -> bool:
    """Install into a new environment, and run the quick tests there."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    tools = [name for name in project["optional-dependencies"]["dev"] if not name.startswith("coterie")]
    with tempfile.TemporaryDirectory() as folder:
        python, pins = Path(folder, "Scripts" if os.name == "nt" else "bin", "python"), Path(folder, "pins.txt")
        # Only Coterie's own dependencies go to their lowest versions, and the tools of the tests stay new.
        resolution = "lowest-direct" if which == "lowest" else "highest"
        resolving = ["pyproject.toml", "--resolution", resolution, "--only-binary", ":all:", "--no-deps", "-o", pins]
        steps = [
            [uv, "-q", "venv", "--python", sys.executable if which == "lowest" else which, folder],
            [uv, "-q", "pip", "compile", "--python", python, *resolving],
            [uv, "-q", "pip", "install", "--python", python, "-c", pins, "-e", ".[py2neo,dask]", *tools],
            [python, "-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", "-m", "not slow", *more],
        ]
        return all(succeeds(*step, env=ENVIRONMENT) for step in steps)


if __name__ == "__main__":
    found, (task, *rest) = find_uv() or sys.exit("This needs uv."), sys.argv[1:]
    sys.exit(not (has_wheels(found) if task == "wheels" else passes_tests(found, task, rest)))

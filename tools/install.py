"""Install Coterie into .venv on any system: `python tools/install.py [EXTRA ...]`.

It uses uv, which takes seconds, and falls back to pip where uv cannot work, as behind some mirrors. It needs only the
standard library, and must be readable by a Python that is too old, so that it can say so.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

OLDEST = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def succeeds(*words: object, quiet: bool = False, **options: object) -> bool:
    """Run a command, and say whether it worked."""
    try:
        return subprocess.run([str(word) for word in words], cwd=ROOT, capture_output=quiet, **options).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    """Keep an environment that works, and replace one that is broken or was made by too old a Python."""
    if succeeds(PYTHON, "-c", f"import sys; sys.exit(sys.version_info < {OLDEST})", quiet=True):
        return
    if sys.version_info < OLDEST:
        sys.exit(f"Coterie needs Python 3.11 or later, not {sys.version.split()[0]}. Name one: make PYTHON=python3.13")
    venv.create(FOLDER, clear=True, symlinks=os.name != "nt")


def find_uv() -> str:
    """Return the uv on PATH, or else one that pip has fetched into the environment. If neither, return nothing."""
    folder = FOLDER / "uv"
    places = os.pathsep.join([os.environ.get("PATH", ""), str(folder / "bin")])
    if not shutil.which("uv", path=places):
        succeeds(sys.executable, "-m", "pip", "install", "--only-binary", ":all:", "--target", folder, "uv", quiet=True)
    return shutil.which("uv", path=places) or ""


def mirror() -> str:
    """Return the index that pip is told to use, as uv does not read pip's settings."""
    asked = [sys.executable, "-m", "pip", "config", "get", "global.index-url"]
    return os.environ.get("PIP_INDEX_URL") or subprocess.run(asked, capture_output=True, text=True).stdout.strip()


def with_uv(target: str) -> bool:
    """Install by uv, with the system's certificates."""
    if not (uv := find_uv()):
        return False
    environment = {"UV_NATIVE_TLS": "1", **os.environ}
    if index := mirror():
        environment.setdefault("UV_DEFAULT_INDEX", index)
    return succeeds(uv, "pip", "install", "--quiet", "--python", PYTHON, "--editable", target, env=environment)


def with_pip(target: str) -> bool:
    """Install by pip."""
    print("uv could not do it, so pip takes over. That takes a minute or two.", flush=True)
    has_pip = succeeds(PYTHON, "-m", "pip", "--version", quiet=True) or succeeds(PYTHON, "-m", "ensurepip", quiet=True)
    return has_pip and succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--editable", target)


def main(extras: "list[str]") -> None:
    """Make the environment, and install Coterie with ``extras``."""
    make_environment()
    target = f".[{','.join(extras)}]" if extras else "."
    print("Installing Coterie into .venv.", flush=True)
    if not (with_uv(target) or with_pip(target)):
        sys.exit("Coterie could not be installed. Check the network, and that Python has pip (Debian: python3-venv).")


if __name__ == "__main__":
    main(sys.argv[1:])

"""Install an earlier release, which is a peer in some benchmarks."""

import subprocess
import sys
from pathlib import Path

import pytest

COMMITS = {"0.2.0": "c7aef23"}


def installed_release(version, folder):
    """Install a release beside the libraries that are here, and return the folder to import it from."""
    commit = COMMITS[version]
    archive = ["git", "-C", Path(__file__).parents[2], "archive", "--output", folder / "release.tar", commit]
    if subprocess.run(archive, capture_output=True, check=False).returncode:
        pytest.skip(f"this copy lacks the commit {commit}")
    install = ["install", "--quiet", "--no-deps", "--target", folder / "release", folder / "release.tar"]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    return folder / "release"

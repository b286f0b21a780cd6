"""Install the services' real software, once, and run it for the length of the tests. Needs Debian and root."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from platformdirs import user_cache_path

CACHE = user_cache_path("coterie-services")
QUICK = {"delay": 0, "contact": "tests@example.org"}


def run(*words, **options):
    """Run a command to its end, and show its output if it fails."""
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **options)
    if done.returncode:
        pytest.fail(f"{words[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}", pytrace=False)
    return done.stdout


def debian(*packages):
    """Install those of Debian's packages that are missing."""
    if not shutil.which("dpkg-query"):
        pytest.fail("These tests install Debian's packages. Run them on Debian 12.", pytrace=False)

    def installed(package):
        asked = subprocess.run(["dpkg-query", "-Wf", "${db:Status-Status}", package], capture_output=True, text=True)
        return asked.stdout == "installed"

    if missing := [package for package in packages if not installed(package)]:
        if os.geteuid():
            pytest.fail(f"Install these packages as root first: {' '.join(missing)}", pytrace=False)
        run("apt-get", "update")
        # At this run level Debian's own scripts start no daemon, such as the apache2 that mediawiki brings along.
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "RUNLEVEL": "1"}
        run("apt-get", "install", "--yes", "--no-install-recommends", *missing, env=quiet)


def installed_once(name, install):
    """Return a folder in the user's cache, which `install(folder)` has filled."""
    folder = CACHE / name
    if not (folder / ".installed").exists():
        folder.mkdir(parents=True, exist_ok=True)
        install(folder)
        (folder / ".installed").touch()
    return folder


def python_environment(name, *requirements):
    def install(folder):
        run(sys.executable, "-m", "venv", folder)
        run(folder / "bin/pip", "install", *requirements, env=without_our_code())

    return installed_once(name, install) / "bin"


def without_our_code():
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(words, ready, log: Path, seconds=600, **options):
    """Run a server until the block ends. It has started when `ready()` is true."""
    with log.open("w") as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        process = subprocess.Popen([*map(str, words)], start_new_session=True, **streams, **options)
    try:
        deadline = time.monotonic() + seconds
        while not ready():
            if process.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"{words[0]} did not start:\n{log.read_text()[-3000:]}", pytrace=False)
            time.sleep(0.1)
        yield
    finally:
        # The server leads a process group of its own, which holds whatever it started.
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

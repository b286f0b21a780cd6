"""Start, find and stop the built-in server of one Coterie home."""

from __future__ import annotations

import json
import os
import secrets
import socket
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import platformdirs
import psutil

from coterie import progress
from coterie.errors import StoreError
from coterie.local_neo4j import settings, torn_log

USERNAME = DATABASE = "neo4j"
_START_SECONDS = 600
_STOP_SECONDS = 300
_LAUNCHER = Path(__file__).with_name("launcher") / "Stoppable.class"


class LocalServer:
    """The server whose data lives under ``home``: ``COTERIE_HOME``, or the platform's user data folder.

    It outlives the command that starts it. Starting and stopping take a file lock, and a recorded process id counts
    only while that process's command line names this home.
    """

    main_class = "org.neo4j.server.CommunityEntryPoint"

    def __init__(self, home: str | os.PathLike[str] | None = None) -> None:
        home = home or os.environ.get("COTERIE_HOME") or platformdirs.user_data_dir("coterie")
        # Python from Windows's Store redirects AppData, and shows where to only for a folder that exists.
        with suppress(OSError):
            Path(home).expanduser().mkdir(parents=True, exist_ok=True)
        self.home = Path(home).expanduser().resolve()
        self.folder = self.home / "neo4j"
        self.password_file = self.home / "password"
        self.log_file = self.folder / "logs" / "console.log"
        self._stop_file = self.folder / "stop"
        self._state_file = self.home / "server.json"

    @property
    def uri(self) -> str | None:
        """Where the server listens, or last did."""
        port = self._state().get("port")
        return f"bolt://{settings.HOST}:{port}" if port else None

    @property
    def password(self) -> str:
        """The random password, from a file that only its owner can read."""
        return self.password_file.read_text("utf-8").strip()

    def pid(self) -> int | None:
        """Return the process id of the server if it runs and has finished starting."""
        state = self._state()
        return int(state["pid"]) if state.get("ready") and self._is_ours(state.get("pid")) else None

    def start(self) -> bool:
        """Make sure that the server runs. Return whether this call had to start it."""
        if self.pid() and self._listens() and self.password_file.exists():
            return False
        with self._locked():
            return self._start()

    def stop(self) -> bool:
        """Stop the server cleanly. Return whether it was running."""
        with self._locked():
            return self._stop()

    @contextmanager
    def stopped(self) -> Iterator[None]:
        """Keep the server down for offline work, and bring it back afterwards if it was running."""
        with self._locked():
            was_running = self._stop()
            try:
                self._initialise()
                yield
            finally:
                if was_running:
                    self._start()

    def admin(self, *arguments: str, **streams: Any) -> None:
        """Run ``neo4j-admin``. An argument ``@FILE`` is read from that file, and so stays out of the process list."""
        environment = {**os.environ, "NEO4J_HOME": str(self.folder), "NEO4J_CONF": str(self.folder / "conf")}
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, **streams}
        words = [*self._java(), "org.neo4j.cli.AdminTool", *arguments]
        done = subprocess.run(words, cwd=self.folder, env=environment, **streams)
        if done.returncode:
            said = [line for line in done.stderr.decode(errors="replace").splitlines() if line.strip()]
            raise StoreError(f"neo4j-admin {' '.join(arguments[:2])} failed: {' '.join(said[-3:])[:400]}")

    def _start(self) -> bool:
        self._initialise()
        # A command that was killed while starting the server leaves it running, perhaps unrecorded.
        if (process := self._find()) is not None:
            if self._state().get("port") and self._wait_until_ready(process):
                return False
            self._stop()
        port = self._state().get("port")
        for _ in range(3):
            process = self._launch(settings.free_port(port))
            with progress.task("Starting Neo4j"):
                if self._wait_until_ready(process):
                    return True
            self._stop()
            if "already in use" not in self._log_text():
                break
            port = None
        causes = [line for line in self._log_text().splitlines() if "ERROR" in line or "Caused by" in line]
        cause = (causes or self._log_text().splitlines() or ["it gave no reason"])[-1][:300]
        raise StoreError(f"The built-in Neo4j did not start: {cause}\nIts log is {self.log_file}.")

    def _stop(self) -> bool:
        process = self._find()
        if process is not None:
            with suppress(psutil.NoSuchProcess), progress.task("Stopping Neo4j"):
                deadline = time.monotonic() + _STOP_SECONDS
                if torn_log.append_failed(self.folder):
                    process.kill()
                elif _LAUNCHER.stem in process.cmdline():
                    self._stop_file.touch()
                else:
                    process.terminate()  # Release 0.2.0 started it.
                while _alive(process):
                    if time.monotonic() > deadline:
                        process.kill()
                    time.sleep(0.05)
        self._record(port=self._state().get("port"))
        return process is not None

    def _initialise(self) -> None:
        if self.password_file.exists():
            return
        if (self.folder / "data" / "databases" / "system").exists():
            raise StoreError(
                f"The password file {self.password_file} is gone. Restore it, or keep the crawls and get a new "
                f"password: stop the server, and delete the two folders named 'system' under {self.folder / 'data'}."
            )
        password = secrets.token_hex(24)
        self._configure(settings.free_port())
        # Java reads such a file in the system's code page, so it holds nothing but the password.
        _write_private(listing := self.folder / "password.arguments", password)
        try:
            self.admin("dbms", "set-initial-password", f"@{listing.name}")
        finally:
            listing.unlink()
        _write_private(self.password_file, password)

    def _configure(self, port: int) -> None:
        for name in ("conf", "logs"):
            (self.folder / name).mkdir(parents=True, exist_ok=True)
        self.folder.chmod(0o700)
        (self.folder / "conf" / "neo4j.conf").write_text(settings.configuration(port), "utf-8")

    def _launch(self, port: int) -> Any:
        self._configure(port)
        self._stop_file.unlink(missing_ok=True)
        torn_log.allow_repair(self.folder)
        self._record(port=port)
        heap = settings.memory_mb()[0]
        java, *flags, jars = self._java()
        flags += [os.pathsep.join([jars, str(_LAUNCHER.parent)]), _LAUNCHER.stem]
        where = [f"--home-dir={self.folder}", f"--config-dir={self.folder / 'conf'}"]
        with self.log_file.open("wb") as output:
            child = subprocess.Popen(
                [java, f"-Xms{min(heap, 1024)}m", f"-Xmx{heap}m", *flags, self.main_class, *where, "--console-mode"],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
            )
        process = psutil.Process(child.pid)
        threading.Thread(target=child.wait, daemon=True).start()
        self._record(port=port, pid=child.pid)
        return process

    def _wait_until_ready(self, process: Any) -> bool:
        deadline = time.monotonic() + _START_SECONDS
        while _alive(process) and time.monotonic() < deadline:
            if " Started." in self._log_text() and self._listens():
                torn_log.note_start(self.folder)
                self._record(port=self._state()["port"], pid=process.pid, ready=True)
                return True
            time.sleep(0.1)
        return False

    def _java(self) -> list[str]:
        from coterie.local_neo4j.jars import server_jars
        from coterie.local_neo4j.java import find_java

        return [find_java(), *settings.JVM_FLAGS, "-cp", str(server_jars() / "*")]

    def _find(self) -> Any:
        pids = [self._state().get("pid"), *psutil.pids()]
        return next((psutil.Process(pid) for pid in pids if self._is_ours(pid)), None)

    def _is_ours(self, pid: object) -> bool:
        try:
            return isinstance(pid, int) and {self.main_class, f"--home-dir={self.folder}"} <= {
                *psutil.Process(pid).cmdline()
            }
        except (psutil.Error, ValueError, SystemError):  # On macOS, psutil raises the last for some processes.
            return False

    def _listens(self) -> bool:
        try:
            socket.create_connection((settings.HOST, self._state()["port"]), timeout=5).close()
        except OSError:
            return False
        return True

    def _log_text(self) -> str:
        return self.log_file.read_text("utf-8", errors="replace") if self.log_file.exists() else ""

    def _state(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._state_file.read_bytes()))
        except (OSError, TypeError, ValueError):
            return {}

    def _record(self, **state: object) -> None:
        _write_private(self._state_file, json.dumps(state))

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock

        try:
            self.home.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StoreError(f"Cannot use {self.home}: {error.strerror}. Set COTERIE_HOME to another folder.") from None
        with FileLock(self.home / "server.lock"):
            yield


def _alive(process: Any) -> bool:
    try:
        return bool(process.is_running() and (process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1))
    except psutil.NoSuchProcess:
        return False


def _write_private(path: Path, text: str) -> None:
    draft = path.with_name(path.name + ".new")
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
    os.replace(draft, path)

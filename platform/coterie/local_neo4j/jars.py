"""Install the server's jars into the user cache, each checked against ``jars.txt``."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import platformdirs
from filelock import FileLock

from coterie import progress
from coterie.errors import StoreError

VERSION = "5.26.30"
_CONNECTIONS = 6  # as many as a browser opens to one host
_CONNECT_SECONDS, _READ_SECONDS = 10, 60  # A firewall that drops packets must not hold up the turn to mvn for long.

_POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>coterie</groupId><artifactId>server</artifactId><version>1</version>
<dependencies>{}</dependencies></project>"""
_DEPENDENCY = """<dependency><groupId>{0.group}</groupId><artifactId>{0.artifact}</artifactId>
<version>{0.version}</version>{1}
<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions></dependency>"""


class Jar(NamedTuple):
    """A Maven artifact with the digest that it must have."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def filename(self) -> str:
        """The name that Maven gives the file."""
        return "-".join(filter(None, (self.artifact, self.version, self.classifier))) + ".jar"

    @property
    def path(self) -> str:
        """Its place in a Maven repository."""
        return "/".join([*self.group.split("."), self.artifact, self.version, self.filename])

    @property
    def dependency(self) -> str:
        """Its entry in a POM. Maven would leave out a jar whose classifier is there but empty."""
        return _DEPENDENCY.format(self, f"<classifier>{self.classifier}</classifier>" if self.classifier else "")

    def is_in(self, folder: Path) -> bool:
        """Say whether ``folder`` holds this jar, whole."""
        path = folder / self.filename
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


Download = Callable[[Sequence[Jar], Path, Callable[[], None]], None]


def cache_folder() -> Path:
    """Return ``COTERIE_CACHE``, or the platform's user cache folder."""
    return Path(os.environ.get("COTERIE_CACHE") or platformdirs.user_cache_dir("coterie")).expanduser().absolute()


def server_jars() -> Path:
    """Return the folder of the server's jars, downloading those that are missing or damaged."""
    lines = files(__package__).joinpath("jars.txt").read_text("utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    jars = [Jar(digest, *coordinates.split(":")) for coordinates, digest in rows]
    return install(jars, cache_folder() / f"neo4j-{VERSION}", f"Neo4j {VERSION} (about 125 MB, once)")


def install(jars: Sequence[Jar], folder: Path, title: str) -> Path:
    """Make ``folder`` hold ``jars``. Each is moved in only after its check, and a new folder appears whole."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder = folder.parent.resolve() / folder.name  # Java does not see the AppData that the Store's Python does.
    with FileLock(f"{folder}.lock"):
        missing = [jar for jar in jars if not jar.is_in(folder)]
        if not missing:
            return folder
        staging = Path(f"{folder}.partial")
        (staging / "lib").mkdir(parents=True, exist_ok=True)
        with progress.task(f"Downloading {title}", len(missing)) as update:
            _download(missing, staging, lambda: update(_arrived(missing, staging)))
        if folder.exists():
            for jar in missing:
                os.replace(staging / "lib" / jar.filename, folder / jar.filename)
        else:
            os.replace(staging / "lib", folder)
        shutil.rmtree(staging, ignore_errors=True)
    return folder


def _arrived(jars: Sequence[Jar], staging: Path) -> int:
    return sum((staging / "lib" / jar.filename).exists() for jar in jars)


def _download(jars: Sequence[Jar], staging: Path, tick: Callable[[], None]) -> None:
    repository, maven = os.environ.get("COTERIE_MAVEN_REPOSITORY"), shutil.which("mvn")
    attempts: list[Download] = [partial(_directly, repository)] * 2
    if maven and not repository:
        # mvn knows the user's mirror. Its second attempt bypasses the local repository, in case the damage lies there.
        bypass = [maven, f"-Dmaven.repo.local={staging / 'repository'}"]
        attempts = [attempts[0], partial(_with_maven, [maven]), partial(_with_maven, bypass)]
    jars, cause = [jar for jar in jars if not jar.is_in(staging / "lib")], ""
    for attempt in attempts:
        if not jars:
            break
        # mvn would take a damaged file that it finds here as whole.
        shutil.rmtree(staging / "repository", ignore_errors=True)
        for jar in jars:
            (staging / "lib" / jar.filename).unlink(missing_ok=True)
        try:
            attempt(jars, staging, tick)
            cause = "it does not have the expected SHA-256"
        except (OSError, RuntimeError) as error:
            cause = str(error)[:300]
        jars = [jar for jar in jars if not jar.is_in(staging / "lib")]
    if jars:
        raise StoreError(
            f"Could not download {jars[0].filename}: {cause}. Check the network and try again, name a Maven mirror in "
            "COTERIE_MAVEN_REPOSITORY, or set NEO4J_URI to use a server of your own."
        )


def _with_maven(command: list[str], jars: Sequence[Jar], staging: Path, tick: Callable[[], None]) -> None:
    (staging / "pom.xml").write_text(_POM.format("".join(jar.dependency for jar in jars)), "utf-8")
    goal = ["-B", "dependency:copy-dependencies", "-DexcludeTransitive=true", "-DoutputDirectory=lib"]
    with (
        (staging / "maven.log").open("wb") as log,
        subprocess.Popen([*command, *goal], cwd=staging, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as process,
    ):
        while process.poll() is None:
            time.sleep(0.25)
            tick()
    if process.returncode:
        raise RuntimeError(f"mvn failed (see {staging / 'maven.log'})")


def _directly(repository: str | None, jars: Sequence[Jar], staging: Path, tick: Callable[[], None]) -> None:
    """Fetch the jars over a few connections that stay open. A new one for each jar takes ten times as long."""
    import requests
    from jgo.constants import MAVEN_CENTRAL_URL
    from requests.adapters import HTTPAdapter
    from urllib3 import Retry

    base = (repository or MAVEN_CENTRAL_URL).rstrip("/")
    patience = Retry(total=3, connect=0, status_forcelist=[429, 502, 503], backoff_factor=1)

    def fetch(jar: Jar) -> None:
        reply = session.get(f"{base}/{jar.path}", timeout=(_CONNECT_SECONDS, _READ_SECONDS))
        reply.raise_for_status()
        (staging / "lib" / jar.filename).write_bytes(reply.content)

    with requests.Session() as session, ThreadPoolExecutor(_CONNECTIONS) as threads:
        session.mount(base, HTTPAdapter(max_retries=patience))
        for _ in threads.map(fetch, jars):
            tick()

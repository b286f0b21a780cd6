"""A later Neo4j release to run the tests against: `pytest --neo4j 2026.08.1`. It needs `mvn`."""

import subprocess

from filelock import FileLock

from coterie.local_neo4j import settings
from coterie.local_neo4j.jars import cache_folder
from coterie.local_neo4j.java import find_java
from coterie.local_neo4j.server import LocalServer

POM = """<project><modelVersion>4.0.0</modelVersion><groupId>coterie</groupId><artifactId>test</artifactId>
<version>1</version><dependencies><dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId>
<version>{}</version></dependency></dependencies></project>"""
# From 2026.05 a server announces itself on the local network unless told not to. Cypher 25 is its packaged default.
SETTINGS = (
    "server.fleet_discovery.enabled=false\ndbms.fleet_manager.enabled=false\ndb.query.default_language=CYPHER_25\n"
)


class LaterServer(LocalServer):
    main_class = "org.neo4j.server.Neo4jCommunity"

    def __init__(self, home, version):
        super().__init__(home)
        self.jars = cache_folder() / f"test-neo4j-{version}"
        self.jars.mkdir(parents=True, exist_ok=True)
        copy = ["mvn", "-B", "-q", "dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=lib"]
        with FileLock(f"{self.jars}.lock"):
            (self.jars / "pom.xml").write_text(POM.format(version))
            subprocess.run(copy, cwd=self.jars, check=True)

    def _java(self):
        return [find_java(), *settings.JVM_FLAGS, "-cp", str(self.jars / "lib" / "*")]

    def _configure(self, port):
        super()._configure(port)
        (self.folder / "conf" / "neo4j.conf").write_text(settings.configuration(port) + SETTINGS)

"""Fetching: what workers gain and cost, and the web source beside Scrapy. Servers run in processes of their own."""

import json
import multiprocessing
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

import coterie
from coterie.services.cluster import fetching
from coterie.sources.web.urls import normalise
from services.running import free_port, listens
from sources.imitations import number
from sources.loopback import Server
from stored import wait_for

PYTHON_DOCS = Path("/usr/share/doc/python3.11/html")
LATENCY = 0.05

OURS = """
import json, sys, time
from coterie import crawl
began = time.perf_counter()
run = crawl("web", [sys.argv[1]], delay=0, workers=16, allow_extensions="html")
print(json.dumps([time.perf_counter() - began, run.order]))
"""
SCRAPY = """
import json, sys, time
import scrapy
from scrapy.crawler import CrawlerProcess
pages, times = [], []
class Docs(scrapy.Spider):
    name = "docs"
    async def start(self):
        times.append(time.perf_counter())
        yield scrapy.Request(sys.argv[1])
    def parse(self, response):
        pages.append(response.url)
        # Plain XPath is much quicker than LinkExtractor, so this is Scrapy at its best.
        for link in {href.partition("#")[0] for href in response.xpath("//a/@href").getall()}:
            url = response.urljoin(link)
            if url.startswith(sys.argv[1].rpartition("/")[0] + "/") and url.endswith(".html"):
                yield scrapy.Request(url)
        times.append(time.perf_counter())
settings = {"LOG_ENABLED": False, "TELNETCONSOLE_ENABLED": False, "ROBOTSTXT_OBEY": True, "DOWNLOAD_DELAY": 0}
process = CrawlerProcess({**settings, "COOKIES_ENABLED": False,
    "CONCURRENT_REQUESTS": 16, "CONCURRENT_REQUESTS_PER_DOMAIN": 16})
process.crawl(Docs)
process.start()
print(json.dumps([times[-1] - times[0], pages]))
"""


@contextmanager
def served(app):
    server = Server(app)
    process = multiprocessing.get_context("fork").Process(target=server.serve_forever, daemon=True)
    process.start()
    try:
        yield server.url
    finally:
        process.terminate()
        process.join()
        server.server_close()


@cache
def page(path):
    file = PYTHON_DOCS / path.lstrip("/")
    return (200, file.read_bytes()) if file.is_file() else (404, "")


@contextmanager
def cluster():
    """Yield the address of a scheduler with one worker, neither of which runs in this process."""
    dask, port = [sys.executable, "-m", "dask"], free_port()
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        for words in (["scheduler", "--port", str(port)], ["worker", address, "--no-nanny"]):
            process = stack.enter_context(subprocess.Popen([*dask, *words, *local], stderr=subprocess.DEVNULL))
            stack.callback(process.terminate)
        wait_for(lambda: listens(port))
        yield address


def test_workers(best_of, report, tmp_path):
    graph = nx.planted_partition_graph(20, 50, 0.2, 0.004, seed=0)
    spec = tmp_path / "spec.toml"
    spec.write_text('[out]\nurl = "/friends/{id}"\ndegree = "degree"')

    def app(request):
        time.sleep(LATENCY)
        return 200, [{"id": other, "degree": graph.degree(other)} for other in graph[number(request.path)]]

    with served(app) as url:

        def crawl(workers):
            return coterie.crawl(f"api:{spec}", ["0"], base_url=url, delay=0, workers=workers, max_nodes=400)

        (many, together), (one, alone) = best_of(lambda: crawl(16)), best_of(lambda: crawl(1), repeats=1)
    assert len(together.order) == len(alone.order) == 400
    report("16 workers at 50 ms", 400 / many, "one worker", 400 / one, at_least=10, unit="nodes/s")


@pytest.mark.parametrize(("size", "groups"), [(12, 20), (50, 20), (200, 10)])
def test_what_workers_cost_in_quality(report, size, groups):
    """A member has about 8 links in its community and 3 outside. Means over five seeds."""
    graph = nx.planted_partition_graph(groups, size, 8 / (size - 1), 3 / (size * (groups - 1)), seed=0)
    truth = {str(node): node // size for node in graph}

    def quality(strategy, workers):
        runs = [coterie.crawl(graph, [seed * size], strategy, workers=workers) for seed in range(5)]
        for seed, run in enumerate(runs):
            assert sorted(run.order) == sorted(map(str, nx.node_connected_component(graph, seed * size)))
        # The share of visits that fall into the commonest community of each stretch of one community's size.
        stretches = [
            [truth[node] for node in run.order[at : at + size]] for run in runs for at in range(0, len(run.order), size)
        ]
        purity = statistics.mean(stretch.count(statistics.mode(stretch)) / len(stretch) for stretch in stretches)
        return purity, statistics.mean(coterie.compare(run.communities, truth)["nmi"] for run in runs)

    one, blind = quality("mfc", 1), quality("bfs", 1)
    for workers in (4, 16):
        purity, nmi = quality("mfc", workers)
        # What docs/benchmarks/crawls.md says of these figures. They are seeded, and no timings.
        assert purity > blind[0] and round(nmi, 2) >= 0.98
        assert workers > size / 10 or purity > 0.9 * one[0]
        report(f"Purity of the order, communities of {size}, {workers} workers", purity, "one worker", one[0], unit="")
        report(f"NMI of live labels, communities of {size}, {workers} workers", nmi, "one worker", one[1], unit="")
    report(f"Purity of the order, communities of {size}, bfs", blind[0], "mfc", one[0], unit="")


@pytest.mark.skipif(not PYTHON_DOCS.is_dir(), reason="needs Debian's python3.11-doc")
def test_web_beside_scrapy(report):
    pytest.importorskip("scrapy")

    def timed(script, url):
        done = subprocess.run([sys.executable, "-c", script, url], capture_output=True, text=True, check=True)
        return json.loads(done.stdout)

    with served(lambda request: page(request.path)) as url:
        (ours, found), (theirs, expected) = (
            min(timed(script, f"{url}/index.html") for _ in range(2)) for script in (OURS, SCRAPY)
        )
    assert sorted(found) == sorted(expected)
    report(
        f"Web crawl of {len(found)} pages", len(found) / ours, "Scrapy", len(found) / theirs, at_least=1, unit="pages/s"
    )


@pytest.mark.skipif(not PYTHON_DOCS.is_dir(), reason="needs Debian's python3.11-doc")
def test_parsing_on_a_cluster(report, monkeypatch):
    def crawl(**options):
        normalise.cache_clear()
        began = time.process_time()
        run = coterie.crawl("web", [f"{url}/index.html"], delay=0, workers=16, allow_extensions="html", **options)
        return 1000 * (time.process_time() - began) / len(run.order), run.graph

    with served(lambda request: page(request.path)) as url, cluster() as address:
        crawl(cluster=address, max_nodes=10)
        (alone, expected), (there, found) = crawl(), crawl(cluster=address)
        monkeypatch.setattr(fetching, "_pickled", lambda parser: None)
        here, _ = crawl(cluster=address)
    assert found == expected
    for peer, theirs in (("without a cluster", alone), ("with only the requests there", here)):
        report("CPU time of the crawl's process, on a cluster", there, peer, theirs, unit="ms a page")

"""The source `wayback` against pywb, the replay software of many web archives."""

import gzip
import uuid
import zlib

import brotli
import pytest

from coterie.sources.net.packing import zstd
from services.expected import stored
from services.running import QUICK, free_port, listens, python_environment, run, serving, without_our_code
from sources.loopback import html

SITE = "http://site.example"
PACKERS = {
    "gzip": gzip.compress,
    "br": brotli.compress,
    "zstd": zstd.compress,
    "deflate": lambda body: zlib.compress(body, wbits=-15),
}
LEAVES = [f"/leaf{number}" for number in range(20)]
XHTML = '<html xmlns="http://www.w3.org/1999/xhtml"><head><script src="a.js"/></head><a href="/leaf1">x</a></html>'
ODD = ["/old", "/refresh", "/x.xhtml", "/latin", "/gone", "/broken", "/later", "/never", "/v1/", "/v2/"]


def captures():
    """Yield the year, path, status, headers and body of each capture."""
    about = '<meta name="description" content="As it was">'
    yield 2010, "/", 200, {"Content-Language": "en"}, html(*(f"/{name}" for name in PACKERS), *ODD, head=about).encode()
    yield 2011, "/", 200, {}, html("/later").encode()
    yield 2011, "/later", 200, {}, b"Later"
    for name, pack in PACKERS.items():
        yield 2010, f"/{name}", 200, {"Content-Encoding": name}, pack(html(*LEAVES, title=name).encode())
    for path in [*LEAVES, "/new", "/find?q=caf%E9", "/v1/page", "/v2/page"]:
        yield 2010, path, 200, {}, html(title=path).encode()
    yield 2010, "/old", 301, {"Location": f"{SITE}/new"}, b""
    yield 2010, "/refresh", 200, {"Refresh": "0; url=/leaf0"}, b"Wait"
    yield 2010, "/x.xhtml", 200, {"Content-Type": "application/xhtml+xml"}, XHTML.encode()
    yield 2010, "/latin", 200, {"Content-Type": "text/html; charset=latin1"}, html("/find?q=café").encode("latin-1")
    yield 2010, "/gone", 404, {}, b"Gone"
    yield 2010, "/broken", 500, {}, b"Broken"
    for path in ("/v1/", "/v2/"):
        yield 2010, path, 200, {}, html("page").encode()
    listed = "".join(f"<url><loc>{SITE}{path}</loc></url>" for path in LEAVES[:3])
    yield 2010, "/sitemap.xml", 200, {"Content-Type": "application/xml"}, f"<urlset>{listed}</urlset>".encode()


def warc_record(year, path, status, headers, body):
    lines = {"Content-Type": "text/html", "Content-Length": len(body), **headers}
    reply = "".join(f"{name}: {value}\r\n" for name, value in lines.items())
    block = f"HTTP/1.1 {status} Status\r\n{reply}\r\n".encode() + body
    head = (
        f"WARC/1.0\r\nWARC-Type: response\r\nWARC-Record-ID: <urn:uuid:{uuid.uuid4()}>\r\n"
        f"WARC-Date: {year}-03-01T00:00:00Z\r\nWARC-Target-URI: {SITE}{path}\r\n"
        f"Content-Type: application/http; msgtype=response\r\nContent-Length: {len(block)}\r\n\r\n"
    )
    return gzip.compress(head.encode() + block + b"\r\n\r\n")


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    programs = python_environment("pywb", "pywb==2.10.0", "setuptools<80")
    folder, port = tmp_path_factory.mktemp("pywb"), free_port()
    (folder / "site.warc.gz").write_bytes(b"".join(warc_record(*capture) for capture in captures()))
    there = {"cwd": folder, "env": without_our_code()}
    run(programs / "wb-manager", "init", "web", **there)
    run(programs / "wb-manager", "add", "web", "site.warc.gz", **there)
    with serving([programs / "wayback", "-b", "127.0.0.1", "-p", port], lambda: listens(port), folder / "log", **there):
        yield {**QUICK, "base_url": f"http://127.0.0.1:{port}"}


def by_path(db, name):
    return stored(db, name, lambda node: node["id"].removeprefix(SITE))


def test_a_year_is_stored_edge_for_edge(db, name, options):
    record = db.crawl("wayback:2010", name, [SITE], **options)
    graph = by_path(db, name)
    expected = {("/", path) for path in [*ODD[1:], "/new", *(f"/{name}" for name in PACKERS)]}
    expected |= {(f"/{name}", leaf) for name in PACKERS for leaf in LEAVES}
    expected |= {("/refresh", "/leaf0"), ("/x.xhtml", "/leaf1"), ("/latin", "/find?q=caf%E9")}
    assert set(graph.edges) == expected | {("/v1/", "/v1/page"), ("/v2/", "/v2/page")}
    assert {path: reason for path, reason in graph.nodes(data="reason") if reason} == {
        "/gone": "not found",
        "/broken": "HTTP 500",
        "/later": "not archived in 2010",
        "/never": "not archived",
    }
    assert (record["stop_reason"], graph.nodes["/"]["description"], graph.nodes["/"]["lang"]) == (
        "exhausted",
        "As it was",
        "en",
    )


def test_another_year_has_its_own_graph(db, name, options):
    db.crawl("wayback:2011", name, [SITE], **options)
    assert set(by_path(db, name).edges) == {("/", "/later")}


def test_an_archived_sitemap_is_a_seed(db, name, options):
    db.crawl("wayback:2010", name, [f"{SITE}/sitemap.xml"], **options)
    assert set(by_path(db, name).edges) == {("/sitemap.xml", leaf) for leaf in LEAVES[:3]}

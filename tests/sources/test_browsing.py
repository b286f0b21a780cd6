"""The web as a browser sees it: cookies, session ids, encodings, refreshes, XHTML and sitemaps."""

import gzip
import itertools
import re
import secrets
import zlib

import pytest

import coterie
from coterie.sources.web import urls
from sources.imitations import QUICK
from sources.loopback import html, site
from stored import snapshot

PAGES = {"/": ["/a", "/b"], "/a": ["/", "/b"], "/b": ["/a"]}
LINKS = sorted((page, link) for page in PAGES for link in PAGES[page])


def crawl(server, seed="/", **options):
    return coterie.crawl("web", [server.url + seed], **{"max_nodes": 30, **QUICK, **options})


def links(run):
    return sorted((urls.path(a), urls.path(b)) for a, b in run.graph.edges())


def page(path, link=str, **headers):
    return (200, html(*map(link, PAGES[path]), title=path), headers) if path in PAGES else (404, "")


def redirect(to, **headers):
    return 302, "", {"Location": to, **{name.replace("_", "-"): value for name, value in headers.items()}}


def back_with_a_cookie(request):
    return page(request.path) if request.headers["Cookie"] else redirect(request.path, Set_Cookie="seen=secret")


def through_a_gate(request):
    if request.path == "/gate":
        return redirect("/", Set_Cookie="seen=secret; Path=/")
    return page(request.path) if request.headers["Cookie"] else redirect("/gate")


def with_jsessionid(request):
    path, _, session = request.path.partition(";")
    return page(path, lambda link: f"{link};{session}") if session else redirect(f"{path};jsessionid=AB12")


def cookieless_aspnet(request):
    if found := re.fullmatch(r"/\(S\(\w+\)\)(/.*)", request.path):
        return page(found[1], lambda link: f".{link}")
    return redirect(f"/(S({secrets.token_hex(12)})){request.path}")


def redirecting_to_an_id(request):
    if session := request.get("visit"):
        return page(request.path, lambda link: f"{link}?visit={session}")
    return redirect(f"{request.path}?visit={secrets.token_hex(8)}")


def until_the_cookie_returns(request):
    session = secrets.token_hex(13)
    if request.headers["Cookie"]:
        return page(request.path)
    return page(request.path, lambda link: f"{link}?osCsid={session}", **{"Set-Cookie": f"osCsid={session}"})


def fresh_in_every_link(request):
    return page(request.path, lambda link: f"{link}?zz={secrets.token_hex(6)}")


def counted(request, counter=itertools.count()):  # noqa: B008
    session = next(counter)
    return page(request.path, lambda link: f"{link}?k={session}")


def in_the_path(request):
    session = secrets.token_hex(8) + "7"
    return page(re.sub(r"^/\w{17}", "", request.path), lambda link: f"/{session}{link}")


SITES = [back_with_a_cookie, through_a_gate, with_jsessionid, cookieless_aspnet, redirecting_to_an_id]
SITES += [until_the_cookie_returns, fresh_in_every_link, counted, in_the_path]


@pytest.mark.parametrize("app", SITES)
def test_a_site_with_sessions_is_its_three_pages(serve, tmp_path, app):
    server = serve(lambda request: (404, "") if request.path == "/robots.txt" else app(request))
    run = crawl(server, cache=tmp_path)
    assert (links(run), run.unavailable, run.stop_reason) == (LINKS, {}, "exhausted")
    assert run.requests <= 14
    assert not any(b"secret" in zlib.decompress(path.read_bytes()) for path in tmp_path.glob("*/*"))
    assert links(crawl(server, cache=tmp_path, offline=True)) == LINKS


def test_a_page_is_not_merged_into_the_front_page_for_want_of_a_cookie(db, name, serve):
    server = serve(lambda request: (404, "") if request.path == "/robots.txt" else through_a_gate(request))
    db.crawl("web", name, [server.url], max_nodes=1, **QUICK)
    assert db.resume(name, max_nodes=30)["visited"] == 3


def test_a_resumed_crawl_knows_the_session_ids_but_no_cookie(db, name, serve):
    server = serve(until_the_cookie_returns)
    before = db.crawl("web", name, [server.url], max_nodes=1, workers=1, **QUICK)["requests"]
    assert db.resume(name, max_nodes=30)["requests"] == before + 2
    assert sorted(map(urls.path, snapshot(db, name)["nodes"])) == sorted(PAGES)
    assert server.requests[before].headers["Cookie"] is None


def test_ids_that_choose_the_content_are_kept(serve):
    def app(request):
        if request.target == "/":
            return 200, html("/story?sid=0123456789abcdef", f"/item?id={secrets.token_hex(8)}")
        return 200, html(title=request.target)

    assert all("id=" in node for node in crawl(serve(app)).order[1:3])


def test_a_refresh_downloads_only_the_pages_that_changed(db, new_name, serve):
    pages, sent = dict(PAGES), []

    def app(request):
        if request.path not in pages:
            return 404, ""
        version = f'"{len(pages[request.path])}"'
        if request.headers["If-None-Match"] == version:
            return 304, ""
        sent.append(request.path)
        return 200, html(*pages[request.path], title=request.path), {"ETag": version}

    server, names = serve(app), [new_name() for _ in range(3)]
    db.crawl("web", names[0], [server.url], **QUICK)
    pages["/b"] = ["/a", "/"]
    for earlier, later in itertools.pairwise(names):
        db.refresh(earlier, later)
        stored = snapshot(db, later)
        assert sorted((urls.path(a), urls.path(b)) for a, b, _ in stored["edges"]) == sorted([*LINKS, ("/b", "/")])
        assert sorted(node["label"] for node in stored["nodes"].values()) == sorted(PAGES)
    assert sent[3:] == ["/b"]


def test_a_refresh_heeds_a_header_that_comes_or_goes_while_the_page_stays(db, new_name, serve):
    headers, names = {"ETag": '"1"'}, [new_name() for _ in range(3)]
    server = serve(site({"/": (200, html("a"), headers), "/a": []}))
    server.fault = lambda request: request.headers["If-None-Match"] and (304, "", headers)
    assert db.crawl("web", names[0], [server.url], **QUICK)["edges"] == 1
    headers["X-Robots-Tag"] = "nofollow"
    assert db.refresh(names[0], names[1])["edges"] == 0
    del headers["X-Robots-Tag"]
    assert db.refresh(names[1], names[2])["edges"] == 1


def test_a_cookie_goes_to_its_own_host_alone(serve):
    other = serve(site({"/": []}))
    server = serve(site({"/": (200, html("a", other.url), {"Set-Cookie": "seen=1"}), "/a": []}))
    crawl(server, allow_hosts="127.0.0.1")
    assert server.requests[-1].headers["Cookie"] == "seen=1"
    assert {request.headers["Cookie"] for request in other.requests} == {None}


def test_a_loop_with_cookies_still_ends(serve):
    server = serve(site({"/": redirect("/", Set_Cookie="seen=1")}))
    assert crawl(server).unavailable == {f"{server.url}/": "redirect loop"}


def typed(kind):
    return {"Content-Type": kind}


XHTML = '<html xmlns="http://www.w3.org/1999/xhtml"><head><title/><script src="a.js" /></head>{}</html>'


@pytest.mark.parametrize(
    ("reply", "target"),
    [
        ((200, html("/中?q=中文").encode("gb2312"), typed("text/html; charset=GB2312")), "/%E4%B8%AD?q=%D6%D0%CE%C4"),
        (
            (200, html("/é?q=é&#380;").encode("latin-1"), typed("text/html; charset=latin1")),
            "/%C3%A9?q=%E9%26%23380%3B",
        ),
        ((200, html("?q=ソ", head="<meta charset=shift_jis>").encode("shift_jis")), "/?q=%83\\"),
        ((200, html("/?q=é").encode("utf-16")), "/?q=%C3%A9"),
        (redirect("/café?é"), "/caf%E9?%E9"),
        (redirect("/café".encode().decode("latin-1")), "/caf%C3%A9"),
        ((200, '<meta http-equiv=refresh content="0; url=/o\'brien">'), "/o'brien"),
        ((200, "<meta http-equiv=refresh content='3 /next'>"), "/next"),
        ((200, '<base href="/no/">', {"Refresh": "5;URL=next"}), "/next"),
        ((200, XHTML.format('<a href="/x">x</a>'), typed("application/xhtml+xml")), "/x"),
        ((200, XHTML.format('<a href="/x">x</a>')), "/x"),
        ((200, '<html>\x01\x02<a href="/x">'), "/x"),
        ((200, XHTML.format('<![CDATA[> <a href="/no">]]><a href="/x"/>'), typed("application/xml")), "/x"),
    ],
)
def test_the_request_is_the_one_that_a_browser_makes(serve, reply, target):
    server = serve(site({"/": reply, target: []}))
    assert crawl(server).unavailable == {}
    assert server.targets == ["/robots.txt", "/", target]


def test_equal_pages_are_mirrors_only_if_their_links_are(serve):
    index = (200, html("page", title="Index"))
    pages = {"/": ["v1/", "v1/index.html", "v2/"], "/v1/": index, "/v1/index.html": index, "/v2/": index}
    run = crawl(serve(site(pages | {"/v1/page": [], "/v2/page": []})), strategy="bfs")
    assert links(run) == [("/", "/v1/"), ("/", "/v2/"), ("/v1/", "/v1/page"), ("/v2/", "/v2/page")]


@pytest.mark.parametrize("seed", ["/sitemap.xml", "/robots.txt"])
def test_a_sitemap_is_a_seed(db, name, serve, seed):
    server, xml = serve(), typed("application/xml")
    maps = "".join(f"<sitemap><loc>{server.url}/{part}</loc></sitemap>" for part in ("one.xml.gz", "two.txt"))
    entry = "<url><loc>\n{0}/p?n={1}&amp;copy=1</loc><image:image><image:loc>{0}/i</image:loc></image:image></url>"
    listed = "".join(entry.format(server.url, number) for number in range(4))
    pages = {f"/p?n={number}&copy=1": [] for number in range(4)} | {"/last": []}
    sitemaps = {
        "/robots.txt": (200, f"Sitemap: {server.url}/sitemap.xml", typed("text/plain")),
        "/sitemap.xml": (200, f'<?xml version="1.0"?><!-- <a> --><sitemapindex xmlns="x">{maps}</sitemapindex>', xml),
        "/one.xml.gz": (200, gzip.compress(f"<urlset>{listed}</urlset>".encode()), typed("application/gzip")),
        "/two.txt": (200, f"{server.url}/last\n", typed("text/plain")),
    }
    server.app = site(pages | sitemaps)
    db.crawl("web", name, [server.url + seed], max_nodes=1, max_similar=2, **QUICK)
    assert db.resume(name, max_nodes=99)["unavailable"] == {}
    nodes = snapshot(db, name)["nodes"]
    assert sorted(urls.path(url) for url in nodes if nodes[url]["label"] != "Sitemap") == sorted(pages)
    assert not any(node.get("truncated") for node in nodes.values())


@pytest.mark.parametrize("nodes", ["pages", "sites"])
def test_a_pages_description_and_language_are_kept(db, new_name, serve, nodes):
    server = serve(site({"/": (200, '<html lang="nb"><meta name="Description" content=" Om\n oss ">')}))
    for wanted, expected in [(True, ("Om oss", "nb")), (False, (None, None))]:
        db.crawl("web", name := new_name(), [server.url], nodes=nodes, attributes=wanted, **QUICK)
        [node] = snapshot(db, name)["nodes"].values()
        assert (node.get("description"), node.get("lang")) == expected

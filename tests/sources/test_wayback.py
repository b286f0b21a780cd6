"""A site as it was."""

import re

import pytest

import coterie
from coterie.errors import UsageError
from sources.imitations import QUICK
from sources.loopback import html

SITE = "http://site.example"


def archive(captures):
    """Serve `captures`: for each URL, its replies by timestamp."""

    def app(request):
        if request.path == "/cdx/search/cdx":
            found = captures.get(request.get("url"), {})
            rows = [[at, request.get("url")] for at in found if found[at][0] == 200 and at[:4] == request.get("from")]
            return 200, [["timestamp", "original"], *rows] if rows else []
        moment, url = re.fullmatch(r"/web/(\d+)id_/(.*)", request.target).groups()
        if url not in captures:
            return (403, "excluded") if url.endswith("secret") else (404, "never archived")
        nearest = min(captures[url], key=lambda at: abs(int(at) - int(moment)))
        if nearest != moment:
            return 302, "", {"Location": f"/web/{nearest}id_/{url}"}
        status, body, *headers = captures[url][moment]
        return status, body, {"Memento-Datetime": f"Mon, 01 Mar {moment[:4]} 00:00:00 GMT", **dict(*headers)}

    return app


def crawl(server, year):
    return coterie.crawl(f"wayback:{year}", [SITE], base_url=server.url, **QUICK)


def test_each_year_has_its_own_graph_under_the_same_ids(serve):
    front = {"20100301000000": (200, html("a", "b", "http://else.example/")), "20110301000000": (200, html("b"))}
    pages = {"/": front, "/a": {"20101201000000": (200, html("/"))}, "/b": {"20110901000000": (200, "B")}}
    server = serve(archive({SITE + path: captures for path, captures in pages.items()}))
    early, late = crawl(server, 2010), crawl(server, 2011)
    assert (early.order, early.unavailable) == ([f"{SITE}/", f"{SITE}/a"], {f"{SITE}/b": "not archived in 2010"})
    assert (late.order, late.unavailable) == ([f"{SITE}/", f"{SITE}/b"], {})


def test_the_sites_own_replies_are_told_from_the_archives(serve):
    at = "20100701000000"
    pages = {
        "/": {at: (200, html("old", "older", "broken", "never", "secret", "secure"))},
        "/old": {at: (301, "", {"Location": f"/web/{at}id_/{SITE}/new"})},
        "/older": {at: (302, "", {"Location": "/new"})},
        "/new": {at: (200, "New")},
        "/broken": {at: (503, "as it was then")},
        "/secure": {at: (301, "", {"Location": "https://www.site.example/secure"}), "20100101000000": (200, "Safe")},
    }
    run = crawl(serve(archive({SITE + path: captures for path, captures in pages.items()})), 2010)
    assert sorted(run.order) == [f"{SITE}/", f"{SITE}/new", f"{SITE}/secure"]
    assert sorted(run.unavailable.values()) == ["HTTP 503", "excluded from the archive", "not archived"]


def test_a_loop_in_the_archive_ends(serve):
    server = serve(lambda request: (302, "", {"Location": request.target}))
    assert crawl(server, 2010).unavailable == {f"{SITE}/": "redirect loop"}


@pytest.mark.parametrize("year", ["", "10", "1980", "soon"])
def test_the_year_is_checked(serve, year):
    with pytest.raises(UsageError, match="wayback:2010"):
        crawl(serve(), year)

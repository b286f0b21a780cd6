"""robots.txt by RFC 9309."""

import ast
import re
import time
from collections import Counter

import pytest

import coterie
from coterie.services.opening.sources import open_source
from coterie.sources.web.robots import Robots
from sources.imitations import QUICK
from sources.loopback import DROP, site

PAGES = {"/": ["open", "closed", "closed/but-this"], "/open": [], "/closed": [], "/closed/but-this": []}
RULES = "User-agent: *\nDisallow: /\n\nUser-agent: COTERIE\nDisallow: /closed\nAllow: /closed/but-this$\n"


def crawl(server):
    return coterie.crawl("web", [server.url], **QUICK)


@pytest.mark.parametrize("body", [RULES, "\ufeff" + RULES[27:], "#" * 490_000 + "\n" + RULES + "#" * 100_000], ids=len)
def test_a_forbidden_page_is_never_requested(serve, body):
    server = serve(site({**PAGES, "/robots.txt": (200, body)}))
    assert crawl(server).unavailable == {f"{server.url}/closed": "robots.txt forbids it"}
    assert sorted(server.targets) == ["/", "/closed/but-this", "/open", "/robots.txt"]


@pytest.mark.parametrize("status", [401, 403, 404])
def test_a_missing_file_allows_everything(serve, status):
    assert len(crawl(serve(site({**PAGES, "/robots.txt": (status, RULES)}))).order) == 4


@pytest.mark.parametrize("reply", [(500, ""), (501, ""), (503, ""), (429, ""), DROP])
def test_an_unreachable_file_allows_nothing(serve, reply):
    server = serve(site({**PAGES, "/robots.txt": reply}))
    run = crawl(server)
    assert (run.order, run.unavailable, set(server.targets)) == ([], {}, {"/robots.txt"})


@pytest.mark.parametrize(("hops", "visited"), [(5, 3), (6, 4)])
def test_five_redirects_are_followed_across_hosts(serve, hops, visited):
    other = serve(site({"/1": (200, RULES), **{f"/{n}": (301, "", {"Location": f"/{n - 1}"}) for n in range(2, 9)}}))
    server = serve(site({**PAGES, "/robots.txt": (302, "", {"Location": f"{other.url}/{hops}"})}))
    assert len(crawl(server).order) == visited


def test_rules_last_a_day_and_longer_only_while_unreachable(serve, monkeypatch):
    pages, now = {**PAGES, "/robots.txt": (200, RULES)}, time.time()
    server = serve(site(pages))
    with open_source("web", QUICK) as source:
        node = source.resolve(f"{server.url}/closed").node
        for hours, reply, forbidden in [(0, None, True), (23, 404, True), (25, 503, True), (50, 404, False)]:
            monkeypatch.setattr(time, "time", lambda hours=hours: now + hours * 3600)
            pages["/robots.txt"] = (reply or 200, RULES)
            assert hasattr(source.fetch(node), "reason") == forbidden


def test_an_absurd_crawl_delay_does_not_stall_the_crawl(serve):
    server = serve(site({**PAGES, "/robots.txt": (200, "User-agent: *\nCrawl-delay: 86400")}))
    assert list(crawl(server).unavailable.values()) == ["Crawl-delay is too long"]


def published_cases(folder):
    """Yield the file, robots.txt, URL, agent and outcome of each case that is not Google's own."""
    strings = r'(?:"(?:[^"\\]|\\.)*"\s*)+'

    def value(text):
        parts = re.findall(r'"(?:[^"\\]|\\.)*"', text)
        return b"".join(ast.literal_eval(part).encode("latin-1") for part in parts)

    for file in sorted(folder.glob("*.textproto")):
        cases = []
        for key, text in re.findall(rf"(\w+):\s*({strings}|[A-Z_]+)", file.read_text("latin-1")):
            if key == "robotstxt":
                robots = value(text)
            elif key == "testurl":
                cases.append({"robots": robots, "url": value(text).decode()})
            elif cases:
                cases[-1][key] = text
        for case in cases:
            if case.get("test_type") != "GOOGLE_SPECIFIC":
                yield (
                    file.stem,
                    case["robots"],
                    case["url"],
                    value(case["useragent"]).decode(),
                    case["expected_outcome"],
                )


def test_the_published_cases(shared):
    cases = list(published_cases(shared / "formats/web/robotstxt-spec-test"))
    differing = Counter(
        file
        for file, body, url, agent, outcome in cases
        if Robots.parse(body).allows(url, agent) != (outcome == "ALLOWED")
    )
    # These three predate RFC 9309, whose section 2.2.2 makes percent-encoding uniform before comparing.
    assert (len(cases), differing) == (124, {"non-ascii-paths": 3})

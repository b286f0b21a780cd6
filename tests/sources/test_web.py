"""The live web: links, scope, traps, hosts and faults."""

import re
from pathlib import Path

import pytest

import coterie
from coterie.errors import CoterieError
from coterie.sources.net import guard
from coterie.sources.web import urls
from sources.imitations import QUICK
from sources.loopback import html, site
from stored import snapshot

PYTHON_DOCS = Path("/usr/share/doc/python3.11/html")


def crawl(*servers, seed="/", **options):
    return coterie.crawl("web", [server.url + seed for server in servers], **{**QUICK, **options})


def paths(names):
    return sorted(map(urls.path, names))


def moved(to, status=302):
    return status, "", {"Location": to}


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("HTTP://Example.ORG:80/a/./b/../c#x", "http://example.org/a/c"),
        ("//bücher.example/ä ö", "https://xn--bcher-kva.example/%C3%A4%20%C3%B6"),
        ("https://ann:secret@example.org?", "https://example.org/"),
        ("\n ..\\up;jsessionid=12?b=2&utm_medium=x&a=%7e", "https://example.org/up?b=2&a=~"),
        ("http://[::1]:8080/@a", "http://[::1]:8080/@a"),
        ("http://0x7f.1/", "http://127.0.0.1/"),
        ("mailto:ann@example.org", None),
        ("javascript:go('http://a/')", None),
        ("http://exa mple.org/", None),
    ],
)
def test_urls_are_normalised(link, expected):
    assert urls.normalise(link, "https://example.org/docs/page") == expected
    assert expected is None or urls.normalise(expected) == expected


def test_redirects_and_mirrors_become_one_node_and_no_url_is_fetched_twice(db, name, serve):
    same = (200, html("/", title="Twin"))
    pages = {
        "/": ["a", "./a#top", "%61?utm_source=x", "old", "older", "twin1", "twin2", "loop", "gone", "pic.png", "data"]
    }
    pages |= {"/a": ["old", "?page=2"], "/a?page=2": [], "/old": moved("/new", 301), "/older": moved("old")}
    pages |= {"/new": ["/"], "/twin1": same, "/twin2": same, "/loop": moved("/loop"), "/gone": (410, "")}
    server = serve(site(pages | {"/data": (200, b"%PDF", {"Content-Type": "application/pdf"})}))
    record = db.crawl("web", name, [server.url], **QUICK)
    stored = snapshot(db, name)
    assert record["unavailable"] == {"redirect loop": 1, "deleted": 1, "not a web page": 1}
    assert sorted(f"{urls.path(a)} {urls.path(b)}" for a, b, _ in stored["edges"]) == [
        *(
            "/ /a",
            "/ /data",
            "/ /gone",
            "/ /loop",
            "/ /new",
            "/ /twin1",
            "/a /a?page=2",
            "/a /new",
            "/new /",
            "/twin1 /",
        )
    ]
    assert paths(stored["nodes"][f"{server.url}/new"]["aliases"]) == ["/old", "/older"]
    assert stored["nodes"][f"{server.url}/twin1"]["label"] == "Twin"
    assert len(server.targets) == len(set(server.targets)) == record["requests"] - 1
    assert [request.method for request in server.requests].count("HEAD") == 1, "the check of the dead link"
    assert f"{server.url}/twin2" in crawl(server, mirrors=False).order


@pytest.mark.parametrize(
    ("page", "headers", "followed"),
    [
        (html("x", head='<meta name="ROBOTS" content="noindex, NOFOLLOW">'), [], []),
        (html("x", head='<meta name="coterie" content="none">'), [], []),
        (html("x", head='<meta name="robots" content="noindex,max-image-preview:none">'), [], ["/x"]),
        (html("x", head='<meta name="otherbot" content="nofollow">'), [], ["/x"]),
        (html("x"), [("X-Robots-Tag", "otherbot: noindex"), ("X-Robots-Tag", "nofollow")], []),
        (html("x"), [("X-Robots-Tag", "otherbot: noindex, nofollow")], ["/x"]),
        (html("x"), [("X-Robots-Tag", "Coterie: none")], []),
        (html("x"), [("X-Robots-Tag", "unavailable_after: Fri, 25 Jun 2010 15:00:00 PST, nofollow")], []),
        ('<a rel="external NoFollow" href=x></a><a rel=nofollower href=y></a><a></a>', [], ["/y"]),
        (
            html("x", "?q", head='<base target=_top><base href="sub/page"><base href="/no/">'),
            [],
            ["/sub/page?q", "/sub/x"],
        ),
        (
            "<meta http-equiv=Refresh content=\"0; URL='r'\"><iframe src=f></iframe><area href=m>",
            [],
            ["/f", "/m", "/r"],
        ),
        ("<!-- <a href=x> --><script>'<a href=y>'</script><A HREF='z?a=1&amp;b=2'>", [], ["/z?a=1&b=2"]),
    ],
)
def test_only_links_that_may_be_followed_count(serve, page, headers, followed):
    assert paths(crawl(serve(site({"/": (200, page, headers)})), max_nodes=1).frontier) == followed


@pytest.mark.parametrize(
    ("word", "encoding", "declared", "head"),
    [
        ("café", "latin-1", "; charset=ISO-8859-1", '<meta charset="utf-8">'),
        ("日本語", "shift_jis", "", '<meta charset="Shift_JIS">'),
        ("café", "utf-16", "; charset=latin-1", ""),
        ("café", "utf-8", "; charset=nonsense", ""),
        ("café", "cp1252", "", ""),
        ("Съешь ещё этих мягких французских булок да выпей же чаю", "cp1251", "", ""),
    ],
)
def test_charsets(serve, word, encoding, declared, head):
    reply = (200, html(word, head=head).encode(encoding), {"Content-Type": f"text/html{declared}"})
    server = serve(site({"/": reply}))
    assert crawl(server, max_nodes=1).frontier == [urls.normalise(word, server.url)]


def test_scope_lists_and_the_config_file(serve, tmp_path):
    other = serve(site({"/": []}))
    links = ["docs/a.html", "docs/b.php", "docs/old/c", "docs/d.pdf", "blog/", other.url, "docs/out"]
    server = serve(site({"/": links, "/docs/out": moved(other.url)}))

    def frontier(**options):
        return [node.removeprefix(f"{server.url}/") for node in crawl(server, max_nodes=1, **options).frontier]

    assert frontier() == ["blog/", "docs/a.html", "docs/b.php", "docs/old/c", "docs/out"]
    assert crawl(server).unavailable[f"{server.url}/docs/out"] == "redirects out of scope"
    assert not other.requests
    assert f"{other.url}/" in frontier(allow_hosts="*")
    assert f"{other.url}/" not in frontier(allow_hosts="127.0.0.1", deny_hosts=other.host)
    config = tmp_path / "web.toml"
    config.write_text('allow_paths = ["/docs/"]\ndeny_paths = ["*/old/", "/docs/out$"]\nallow-extensions = ["HTML"]')
    assert frontier(config=config) == ["docs/a.html"]
    assert frontier(config=config, allow_extensions="php,.pdf") == ["docs/b.php", "docs/d.pdf"]
    for text, words in [("allow_path = []", "Did you mean"), ("site_pages = [1]", "single"), ('mirrors = "x"', "true")]:
        config.write_text(text)
        with pytest.raises(CoterieError, match=words):
            frontier(config=config)


def test_the_scope_follows_a_seed_that_redirects(db, name, serve):
    new = serve(site({"/": ["a"], "/a": ["b"], "/b": []}))
    db.crawl("web", name, [serve(site({"/": moved(new.url)})).url], max_nodes=1, **QUICK)
    assert db.resume(name, max_nodes=9)["visited"] == 3
    assert new.targets == ["/robots.txt", "/", "/a", "/b"]


def test_a_path_can_be_denied_on_resuming(db, name, serve, caplog):
    server = serve(site({"/": ["a", "trap"], "/a": []}))
    db.crawl("web", name, [server.url], max_nodes=1, **QUICK)
    assert db.resume(name, max_nodes=9, deny_paths="/trap")["unavailable"] == {"out of scope": 1}
    assert "/trap" not in server.targets
    assert caplog.text.count("deny lists have changed") == 1


def test_an_excluded_url_does_not_widen_the_scope(serve):
    other = serve(site({"/a": [], "/b": []}))
    server = serve(site({"/": ["in", "out", f"{other.url}/a", f"{other.url}/b"], "/in": []}))
    run = crawl(server, exclude=[f"{other.url}/a", f"{server.url}/out#top"])
    assert (paths(run.order), run.unavailable, other.requests) == (["/", "/in"], {}, [])


def test_a_refresh_keeps_the_scope_of_a_seed_that_redirected(db, new_name, serve):
    new, names = serve(site({"/": ["a"], "/a": ["/"]})), [new_name() for _ in range(3)]
    db.crawl("web", names[0], [serve(site({"/": moved(new.url)})).url], **QUICK)
    db.refresh(names[0], names[1])
    assert db.refresh(names[1], names[2])["edges"] == 2


def test_endless_spaces_end(db, name, serve):
    def app(request):
        links = [f"/day?n={int(request.get('n', 0)) + 1}"] if request.path == "/day" else ["deeper/", "/day"]
        return 200, html(*links, title=request.target)

    server = serve(app)
    db.crawl("web", name, [server.url], max_similar=5, max_nodes=6, **QUICK)
    assert db.resume(name, max_nodes=100)["stop_reason"] == "exhausted"
    nodes = snapshot(db, name)["nodes"]
    assert paths(node for node in nodes if nodes[node].get("truncated")) == ["/day?n=5", "/deeper/deeper/deeper/"]
    assert len(crawl(server, max_per_host=4).order) == 4


def test_links_and_redirects_to_private_addresses_are_refused(serve, monkeypatch):
    resolved = []
    monkeypatch.setattr(guard, "resolve", lambda hostname: resolved.append(hostname) or ["192.168.1.1"])
    server = serve(site({"/": ["http://router.example/", "hop"], "/hop": moved("http://printer.example/")}))
    run = crawl(server, allow_hosts="*")
    assert run.unavailable == {
        "http://router.example/": "private address",
        "http://printer.example/": "private address",
    }
    assert (set(resolved), run.requests) == ({"printer.example", "router.example"}, 3)


def star(count, robots=""):
    leaves = {f"/{leaf}": [] for leaf in range(count)}
    return site({"/": list(leaves), **leaves, "/robots.txt": (200, robots)})


@pytest.mark.parametrize("workers", [1, 8])
def test_other_hosts_proceed_while_one_waits(db, new_name, serve, workers):
    slow, quick = serve(star(3, "User-agent: *\nCrawl-delay: 0.12")), serve(star(8))
    run = crawl(slow, quick, delay=0.03, workers=workers)
    turns = "".join("s" if f"{slow.host}/" in node else "q" for node in run.order)
    assert re.fullmatch("sq{4,5}sq{3,5}sq?s", turns)
    assert slow.requests[-1].time - slow.requests[0].time >= 4 * 0.12 - 0.1
    name = new_name()
    db.crawl("web", name, [slow.url, quick.url], workers=workers, max_nodes=4, **{**QUICK, "delay": 0.03})
    db.resume(name, max_nodes=99)
    nodes = snapshot(db, name)["nodes"]
    assert sorted(nodes, key=lambda node: nodes[node]["visit_order"]) == run.order


@pytest.mark.parametrize("strategy", ["bfs", "dfs", "mfc"])
def test_each_host_keeps_the_strategys_order(serve, strategy):
    tree = {f"/{n or ''}": [str(child) for child in (2 * n + 1, 2 * n + 2) if child < 15] for n in range(15)}
    one, two = serve(site(tree)), serve(site(tree))
    alone, together = (crawl(*hosts, strategy=strategy, delay=0.001).order for hosts in ([one], [one, two]))
    assert [node for node in together if f"{one.host}/" in node] == alone
    assert all(urls.host(a) != urls.host(b) for a, b in zip(together[::2], together[1::2], strict=True))


@pytest.mark.parametrize("strategy", ["focus", "best-first", "random-walk", "metropolis", "forest-fire"])
@pytest.mark.parametrize("max_depth", [None, 1])
def test_the_queues_lose_no_page_under_any_strategy(serve, strategy, max_depth):
    hosts = [serve(star(count)) for count in (2, 5)]
    run = crawl(*hosts, strategy=strategy, delay=0.001, max_depth=max_depth)
    assert (len(run.order), run.frontier, run.requests) == (9, [], 11)


def test_the_default_delay_is_four_seconds(serve):
    server = serve(star(1))
    assert (crawl(server, delay=None, max_time=0.5).stop_reason, server.targets) == ("max_time", ["/robots.txt"])


def test_a_broken_page_is_passed_over_but_an_outage_is_not(serve):
    server = serve(site({"/": ["a", "broken"], "/a": [], "/broken": (500, "")}))
    assert crawl(server, retries=1).unavailable == {f"{server.url}/broken": "server error"}
    server.fail_after(2, (500, ""))
    run = crawl(server, retries=1)
    assert (run.stop_reason, run.unavailable) == ("outage", {})


def test_whole_sites_as_nodes(serve):
    a, b, c, alias = serve(), serve(), serve(), serve()
    a.app = site({"/": moved("/home"), "/home": ["1", "2", b.url], "/1": [f"{b.url}/x", f"{b.url}/y", alias.url]})
    b.app, c.app, alias.app = site({"/": [f"{a.url}/1"]}), star(30), site({"/": moved(f"{c.url}/3")})
    run = crawl(a, seed="/1", nodes="sites", allow_hosts="127.0.0.1", site_pages=5)
    letters = {f"{server.url}/": letter for server, letter in ((a, "a"), (b, "b"), (c, "c"))}
    edges = {letters[x] + letters[y]: weight for x, y, weight in run.graph.to_networkx().edges(data="weight")}
    assert (edges, len(c.targets)) == ({"ab": 2, "ac": 1, "ba": 1}, 1 + 5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"seeds": ["ftp://127.0.0.1/"]}, "not a web address"),
        ({"seeds": ["http://ann:secret@127.0.0.1/"]}, "no user or password"),
        ({"seeds": []}, "--seed"),
        ({"direction": "in"}, "must be one of out"),
        ({"allow_hosts": "https://example.org/"}, "written like"),
        ({"deny_paths": "private"}, "starts with /"),
    ],
)
def test_bad_input_is_explained(serve, options, words):
    server = serve()
    with pytest.raises(CoterieError, match=words):
        coterie.crawl("web", **{"seeds": [server.url], "base_url": server.url, **options})


@pytest.mark.skipif(not PYTHON_DOCS.is_dir(), reason="needs Debian's python3.11-doc")
def test_a_real_site(serve):
    def app(request):
        file = PYTHON_DOCS / request.path.lstrip("/")
        return (200, file.read_bytes()) if file.is_file() else (404, "")

    server = serve(app)
    run = crawl(server, seed="/tutorial/index.html", allow_paths="/tutorial/")
    assert paths(run.order) == sorted(f"/tutorial/{file.name}" for file in PYTHON_DOCS.glob("tutorial/*.html"))
    assert f"{server.url}/tutorial/interpreter.html" in run.graph.neighbours(f"{server.url}/tutorial/appetite.html")
    assert (run.unavailable, run.requests) == ({}, len(run.order) + 1)

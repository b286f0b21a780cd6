"""A list is whole or marked, a cached one is dated, and what the replies say is kept."""

import gzip
import json
import os
import re
import time
import zlib

import brotli
import networkx as nx
import pytest

import coterie
from coterie.errors import CoterieError, UsageError
from coterie.services.opening.sources import open_source
from coterie.sources.net.packing import Unreadable, unpack, zstd
from sources import imitations
from sources.imitations import CREATED, QUICK, crawl, known_graph
from sources.loopback import html, site
from stored import snapshot

GRAPH = known_graph()
PAGE = html(*range(20)).encode()
PACKERS = {
    "gzip": gzip.compress,
    "x-gzip": lambda body: gzip.compress(body[:50]) + gzip.compress(body[50:]),
    "deflate": zlib.compress,
    "Deflate": lambda body: zlib.compress(body, wbits=-15),
    "br": lambda body: brotli.compress(body, quality=1),
    "zstd": lambda body: zstd.compress(body[:50]) + zstd.compress(body[50:]),
    ",gzip": gzip.compress,
    "gzip,br": lambda body: brotli.compress(gzip.compress(body), quality=1),
}


def fetch(source, node=0, limit=None, **options):
    with open_source(source.source, {**source.options, **options}) as opened:
        opened.resolve(source.seed)
        return opened.fetch(source.id(node), limit)


@pytest.mark.parametrize("coding", PACKERS)
def test_every_coding_is_read_and_none_in_part(serve, coding):
    packed, headers = PACKERS[coding](PAGE), [("Content-Encoding", name) for name in coding.split(",")]
    pages = {"/": ["whole", "short"], "/whole": (200, packed, headers), "/short": (200, packed[:-12], headers)}
    server = serve(site(pages))
    run = coterie.crawl("web", [server.url], max_depth=1, retries=0, workers=1, **QUICK)
    assert (len(run.frontier), run.unavailable) == (20, {f"{server.url}/short": "unreadable reply"})
    assert unpack(PACKERS[coding](b"a" * 10**6), coding.split(","), 5000) == (b"a" * 5000, True)
    with pytest.raises(Unreadable):
        unpack(b"\xff" * 40, coding.split(","), 5000)


@pytest.mark.parametrize("coding", ["gzip", "br", "zstd", "Deflate"])
def test_a_page_that_is_packed_without_saying_so_is_read_or_marked(serve, coding):
    packed = PACKERS[coding](PAGE)
    server = serve(site({"/whole": (200, packed), "/damaged": (200, packed[:-12])}))
    run = coterie.crawl("web", [f"{server.url}/whole", f"{server.url}/damaged"], max_depth=0, **QUICK)
    assert (len(run.frontier), list(run.unavailable.values())) == (20, ["unreadable reply"])


def too_costly(app, largest, spoil):
    def answer(request):
        status, body = app(request)
        if int((re.search(rb"first:(\d+)", request.body) or [0, 0])[1]) > largest:
            body = {"data": spoil(body["data"]), "errors": [{"type": "RESOURCE_LIMITS_EXCEEDED"}]}
        return status, body

    return answer


def with_gaps(data):
    data["user"]["following"]["nodes"][:1] = [None]
    return data


@pytest.mark.parametrize("spoil", [with_gaps, lambda data: {"user": None}, lambda data: None])
def test_github_is_asked_again_for_less(service, spoil):
    source = service("github-graphql")
    source.servers[0].app = too_costly(imitations.github(GRAPH), 5, spoil)
    answer = fetch(source)
    assert (set(answer.neighbours), answer.truncated) == ({*map(source.id, GRAPH[0])}, False)
    source.servers[0].app = too_costly(imitations.github(GRAPH), 0, spoil)
    if spoil is with_gaps:
        assert fetch(source).truncated
    else:
        assert (crawl(source).stop_reason, crawl(source).unavailable) == ("outage", {})


@pytest.mark.parametrize(
    ("prepaid", "direction", "ending"),
    [(True, "both", "max_nodes"), (False, "out", "max_nodes"), (False, "both", "quota")],
)
def test_openalex_goes_on_after_the_days_allowance_while_it_is_served(service, prepaid, direction, ending):
    source, spent = service("openalex"), {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": 50000}
    [server] = source.servers

    def fault(request):
        is_free = request.path.startswith("/works/")
        return (*server.app(request), spent) if is_free or prepaid else (429, {"message": "Insufficient budget"}, spent)

    server.fault = fault
    assert crawl(source, strategy="bfs", direction=direction, degrees=False, max_nodes=3).stop_reason == ending
    assert prepaid or sum(request.path == "/works" for request in server.requests) == (ending == "quota")


@pytest.mark.parametrize(
    ("title", "search"),
    [
        ("Zipf's law", "Zipf's law"),
        ("Web 2.0", "Web 2.0"),
        ("O'Brien", "O'Brien"),
        ("COVID-19 in 1,000 Straßen", "COVID-19 in 1,000 Straßen"),
        ('To be OR NOT: "A*" (why?) -x', "To be or not A why x"),
    ],
)
def test_openalex_searches_for_a_title_as_typed_but_without_operators(service, title, search):
    source, found = service("openalex"), {"results": [{"id": "W7003", "display_name": title}]}
    source.servers[0].fault = lambda request: request.get("search") == search and (200, found)
    assert crawl(source, seeds=[title], max_nodes=1).order == ["W7003"]


def test_a_search_that_an_earlier_release_cached_is_replayed(service, tmp_path):
    source, options = service("openalex"), {"cache": tmp_path / "cache", "max_nodes": 1}
    crawl(source, seeds=["on person0x a study"], **options)
    assert crawl(source, seeds=["On person0x: a study"], offline=True, **options).order == ["W7000"]


def test_openalex_says_that_a_missing_work_may_have_been_merged(service):
    assert fetch(service("openalex"), 98).reason == "merged or deleted"


def test_openalex_gives_up_attributes_before_links(service):
    source = service("openalex")
    source.servers[0].fault = lambda request: (
        (200, {"x": "x" * 9000}) if "cites" in request.target and "topics" in request.target else None
    )
    answer = fetch(source, direction="in", max_bytes=5000)
    assert (set(answer.neighbours), answer.truncated) == ({*map(source.id, GRAPH.pred[0])}, False)


def test_the_head_of_a_list_is_called_that_and_a_sample_draws_on_all(service, caplog):
    def drawn(source, **options):
        runs = (crawl(source, max_nodes=1, max_neighbours=2, random_seed=seed, **options) for seed in range(20))
        return {node for run in runs for node in run.frontier}

    sky, wiki = service("bluesky"), service("wikipedia")
    assert drawn(wiki) == {*map(wiki.id, GRAPH[0])}
    assert drawn(sky, sample=True) == {*map(sky.id, GRAPH[0])}
    assert "first 2 links" not in caplog.text
    assert drawn(sky) == {*map(sky.id, sorted(GRAPH[0])[-2:])}
    assert "first 2 links" in caplog.text


@pytest.mark.parametrize("empty", [{}, {"data": None}, {"meta": {"total": 0}}])
def test_a_spec_takes_a_missing_list_as_empty_once_its_path_has_worked(db, name, service, empty):
    source = service("api", nx.DiGraph([(0, 1), (0, 2), (2, 3)]))
    app = source.servers[0].app
    source.servers[0].fault = lambda request: (
        (200, empty) if "/out" in request.path and not app(request)[1]["data"] else None
    )
    db.crawl(source.source, name, [source.seed], max_nodes=1, **source.options)
    assert db.resume(name, max_nodes=9)["visited"] == 4
    assert len(crawl(source, seeds=["1", "2"]).order) == 3
    with pytest.raises(CoterieError, match="no list at 'data'"):
        crawl(source, seeds=["1"])


def test_what_a_spec_says_of_the_data_is_part_of_the_crawl(db, name, service, tmp_path):
    source, path = service("api"), tmp_path / "spec.toml"
    db.crawl(source.source, name, [source.seed], max_nodes=2, **source.options)
    text = path.read_text()
    for edited in (
        text.replace('"user.key"', '"user.name"'),
        f"{text}\n[query]\nsince = 2020",
        f"directed = false\n{text}",
    ):
        path.write_text(edited)
        with pytest.raises(CoterieError, match="changed"):
            db.resume(name, max_nodes=4)
    path.write_text(f"# A note\ndelay = 0\n{text.replace('batch = 4', 'batch = 2')}\n[query]\napi_key = 'new'")
    assert db.resume(name, max_nodes=4)["visited"] == 4


@pytest.mark.parametrize("direction", ["out", "in"])
def test_an_article_that_became_a_redirect_is_merged(db, name, service, direction):
    source, merged = service("wikipedia"), {}
    source.servers[0].app = imitations.wikipedia(GRAPH, merged)
    db.crawl("wikipedia", name, [source.seed], max_nodes=1, **source.options | {"direction": direction})
    merged[2] = 8
    db.resume(name, max_nodes=99)
    assert snapshot(db, name)["nodes"][source.id(8)]["aliases"] == [source.id(2)]


def test_a_refresh_finds_each_mastodon_instance_again(db, new_name, service):
    source, first, second = service("mastodon"), new_name(), new_name()
    db.crawl("mastodon", first, [f"{source.servers[0].url}/@person0x"], max_nodes=4, **QUICK)
    db.refresh(first, second)
    assert snapshot(db, second)["edges"] == snapshot(db, first)["edges"]


def test_wikipedia_counts_the_links_in_an_articles_text(service):
    source = service("wikipedia")
    answer = fetch(source, links="text")
    assert dict(zip(answer.neighbours, answer.weights, strict=True)) == {source.id(n): n % 3 for n in GRAPH[0] if n % 3}


def test_links_in_a_text_whose_spelling_is_not_in_the_cache_are_marked_as_incomplete(service, tmp_path):
    source, options = service("wikipedia"), {"links": "text", "cache": tmp_path / "cache"}
    [server] = source.servers

    def fault(request):
        if request.get("converttitles"):
            return 429, "", {"Retry-After": 5000}
        status, body = server.app(request)
        return status, json.loads(json.dumps(body).replace("{{Box}}", "[[Unwritten]]"))

    server.fault = fault
    assert crawl(source, max_nodes=1, **options).stop_reason == "quota"
    answer = fetch(source, offline=True, **options)
    assert (set(answer.neighbours), answer.truncated) == ({source.id(n) for n in GRAPH[0] if n % 3}, True)


def test_an_article_on_two_pages_of_a_list_has_each_link_counted_once(service):
    source, target = service("wikipedia"), {"pageid": 2, "ns": 0, "title": "Target"}
    text = {"revisions": [{"slots": {"main": {"content": "[[Alias]] [[target]] [[Target]]"}}}]}

    def app(request):
        if not request.get("generator"):
            return 200, {"query": {"pages": [{"pageid": 5000, "ns": 0, "title": "Start", **text}]}}
        if request.get("gplcontinue"):
            return 200, {"query": {"pages": [target]}}
        listed = {"pages": [target], "redirects": [{"from": "Alias", "to": "Target"}]}
        return 200, {"query": listed, "continue": {"gplcontinue": "T"}}

    source.servers[0].app = app
    answer = fetch(source, links="text")
    assert (answer.neighbours, answer.weights) == (["2"], [3])


def test_a_short_page_of_a_categorys_members_need_not_be_the_last(service):
    source = service("wikipedia")

    def app(request):
        if not request.get("generator"):
            return 200, {"query": {"pages": [{"pageid": 5000, "ns": 14, "title": "Category:Mixed"}]}}
        if request.get("gcmcontinue"):
            return 200, {"query": {"pages": [{"pageid": 2, "ns": 0, "title": "Last"}]}}
        onward = {"clcontinue": "1|More"} if "categories" in request.get("prop") else {"gcmcontinue": "L"}
        return 200, {"query": {"pages": [{"pageid": 1, "ns": 0, "title": "First"}]}, "continue": onward}

    source.servers[0].app = app
    assert fetch(source).neighbours == ["1", "2"]


def test_wikipedia_does_not_take_another_sites_page_for_its_own(tmp_path):
    with pytest.raises(CoterieError, match="another site"):
        coterie.crawl("wikipedia", ["https://wiki.example/?curid=5"], cache=tmp_path, offline=True)


def test_a_sitemap_that_was_once_passed_over_is_read_despite_the_cache(serve, tmp_path):
    pages = {"/": ["/map"], "/a": []}
    server = serve(site(pages))
    pages["/map"] = (200, f"<urlset><loc>{server.url}/a</loc></urlset>", {"Content-Type": "application/xml"})
    assert coterie.crawl("web", [server.url], cache=tmp_path, **QUICK).order == [f"{server.url}/"]
    assert f"{server.url}/a" in coterie.crawl("web", [f"{server.url}/map"], cache=tmp_path, **QUICK).order


def test_openalex_keeps_the_references_of_a_work_with_too_many_authors(service):
    source = service("openalex")
    source.servers[0].fault = lambda request: "authorships" in request.get("select") and (200, {"x": "x" * 9000})
    assert sorted(fetch(source, max_bytes=5000).neighbours) == sorted(map(source.id, GRAPH[0]))


def test_openalex_says_when_a_title_fits_several_works_and_finds_none_without_words(service, caplog):
    source = service("openalex")
    works = [{"id": f"W{7000 + node}", "display_name": title} for node, title in enumerate(["Twin", "twin", None])]
    source.servers[0].fault = lambda request: "search=" in request.target and (200, {"results": works})
    assert crawl(source, seeds=["Twin"], max_nodes=1).order == ["W7000"] and "2 works have" in caplog.text
    with pytest.raises(CoterieError, match="not found"):
        crawl(source, seeds=["???"])


def test_bluesky_counts_ties_over_the_pages_of_a_feed(serve):
    me, bo = {"did": "did:me", "handle": "me.test"}, {"did": "did:bo", "handle": "bo.test", "description": "Bo's bio"}
    mention = {"features": [{"$type": "app.bsky.richtext.facet#mention", "did": "did:cy"}]}
    record = {"reply": {"parent": {"uri": "at://did:bo/app.bsky.feed.post/1"}}, "facets": [mention, mention]}
    reply = {"post": {"author": me, "record": record}, "reply": {"parent": {"author": bo}}}
    repost = {"post": {"author": bo, "record": record}, "reason": {"$type": "app.bsky.feed.defs#reasonRepost"}}
    pages = {None: {"feed": [reply, repost], "cursor": "on"}, "on": {"feed": [reply | {"reply": {"parent": {}}}]}}
    server = serve(lambda request: (200, pages[request.get("cursor")] if "Feed" in request.path else me))

    def ties(kinds, **options):
        with open_source(f"bluesky:{kinds}", {**QUICK, "base_url": server.url, **options}) as source:
            answer = source.fetch("did:me")
        assert answer.attributes["did:bo"]["bio"] == "Bo's bio"
        return dict(zip(answer.neighbours, answer.weights, strict=True)), answer.truncated

    assert ties("replies") == ({"did:bo": 2}, False)
    assert ties("reposts,mentions") == ({"did:bo": 1, "did:cy": 2}, False)
    assert ties("replies,reposts", max_posts=2) == ({"did:bo": 2}, True)


ACCOUNT = {"name": "Name 2", "bio": "Bio 2"}
COUNTS = {"following": GRAPH.out_degree(2), "followers": GRAPH.in_degree(2)}
WORK = {
    "doi": "https://doi.org/10.1000/7002",
    "year": 2002,
    "venue": "Networks",
    "authors": ["Name 2"],
    "topics": ["Graphs"],
    "citations": COUNTS["followers"],
}


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("bluesky", {}, {**ACCOUNT, "created_at": CREATED}),
        ("mastodon", {}, {**ACCOUNT, **COUNTS, "created_at": CREATED}),
        ("github-graphql", {}, {**ACCOUNT, **COUNTS, "company": "Acme", "location": "Oslo"}),
        ("openalex", {"direction": "in"}, WORK),
        ("openalex", {"direction": "in", "abstracts": True}, {**WORK, "abstract": "Node by node."}),
        ("wikipedia", {}, {"description": "About 2"}),
    ],
)
def test_a_list_describes_the_neighbours_at_no_further_request(service, kind, options, expected):
    source = service(kind)
    said = fetch(source, **options).attributes[source.id(2)]
    assert said == {"label": said["label"], **expected}
    described, before = source.requests, source.requests
    bare = fetch(source, attributes=False, direction=options.get("direction", "out"))
    assert ({name for said in bare.attributes.values() for name in said}, source.requests - before) == (
        {"label"},
        described,
    )


@pytest.mark.parametrize("opt_out", [{"noindex": True}, {"discoverable": False}])
def test_mastodon_keeps_nothing_of_an_account_that_opted_out(db, name, service, opt_out):
    source = service("mastodon")
    home = source.servers[1]
    # Other instances do not know of `noindex`, and show every remote account as not discoverable.
    home.app = imitations.mastodon(GRAPH, home, lambda node: source.servers[node % 2], {1: opt_out})
    assert db.crawl("mastodon", name, [source.seed], **source.options)["unavailable"] == {"opted out": 1}
    node = snapshot(db, name)["nodes"][source.id(1)]
    assert (node["label"], {"name", "bio", "created_at"} & node.keys()) == (source.id(1), set())


def test_mastodon_describes_a_remote_account_that_federation_shows_as_not_discoverable(service):
    source = service("mastodon", nx.DiGraph([(0, 1), (1, 0), (1, 2)]))
    answer = fetch(source)
    assert (answer.neighbours, answer.degrees) == ([source.id(1)], [2])
    assert answer.attributes[source.id(1)].keys() == answer.attributes[source.id(0)].keys() >= {"label", "bio"}


def test_mastodon_takes_no_description_from_elsewhere_once_a_home_has_shown_an_opt_out(db, name, service):
    graph = nx.DiGraph([(0, 1), (0, 2), (1, 2)])
    source = service("mastodon", graph)
    home = source.servers[0]
    home.app = imitations.mastodon(graph, home, lambda node: source.servers[node % 2], {2: {"discoverable": False}})
    db.crawl("mastodon", name, [source.seed], "bfs", max_nodes=1, **source.options)
    db.resume(name, max_nodes=2)
    node = snapshot(db, name)["nodes"][source.id(2)]
    assert (node["state"], node["label"], "bio" in node) == ("frontier", source.id(2), False)


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        ("bluesky", {"where": "bio == 'x'", "attributes": False}, "attributes=false"),
        ("bluesky", {"where": "folowers > 3"}, "Did you mean 'followers'"),
        ("openalex", {"where": "abstract == 'x'"}, "abstracts=true"),
        ("bluesky", {"max_posts": 5}, "bluesky:replies"),
        ("bluesky", {"max_age": 5}, "--cache"),
        ("wikipedia", {"links": "text", "direction": "in"}, "direction 'out'"),
    ],
)
def test_an_option_that_cannot_work_is_refused(service, kind, options, words):
    with pytest.raises(UsageError, match=words):
        crawl(service(kind), **options)


def test_a_nodes_price_is_its_number_of_pages(service):
    source = service("bluesky", nx.star_graph(250).to_directed())
    with open_source("bluesky", source.options) as opened:
        assert [opened.price(opened.resolve(seed).node) for seed in (source.id(0), source.id(1))] == [3, 1]


def age(folder, seconds):
    """Make a cache look as release 0.1.0 left it so long ago."""
    for path in folder.glob("*/*"):
        line, _, body = zlib.decompress(path.read_bytes()).partition(b"\n")
        value = json.loads(line)
        is_reply = isinstance(value, list) and isinstance(value[0], int)
        path.write_bytes(zlib.compress(json.dumps(value[:3] if is_reply else value).encode() + b"\n" + body * is_reply))
        os.utime(path, (time.time() - seconds,) * 2)


@pytest.mark.parametrize("kind", ["bluesky", "web"])
def test_cached_data_is_counted_dated_and_can_expire(db, new_name, service, tmp_path, kind):
    source = service(kind)
    options = {**source.options, "seeds": [source.seed], "cache": tmp_path / "cache", "max_nodes": 4, "workers": 1}
    first = db.crawl(source.source, new_name(), **options)
    age(tmp_path / "cache", 3600)
    second = db.crawl(source.source, name := new_name(), max_age=4000, **options)
    assert (first["cache_hits"], second["requests"], second["cache_hits"]) == (0, 0, first["requests"])
    cypher = (
        "MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.visited_at.epochSeconds - n.fetched_at.epochSeconds"
    )
    assert db.query(cypher, c=name).iloc[:, 0].between(3590, 3700).tolist() == [True] * 4
    third = db.crawl(source.source, new_name(), max_age=3000, **options)
    assert (third["requests"], third["cache_hits"]) == (first["requests"], 0)


@pytest.mark.parametrize(("mark", "condition"), [("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since")])
def test_an_expired_reply_is_revalidated(service, tmp_path, mark, condition):
    source, version = service("bluesky"), "Mon, 01 Mar 2010 00:00:00 GMT"
    [server] = source.servers
    server.fault = lambda request: (
        (304, "") if request.headers[condition] == version else (*server.app(request), {mark: version})
    )
    first = fetch(source, cache=tmp_path / "cache")
    server.app = imitations.bluesky(nx.DiGraph([(0, 1)]))
    assert fetch(source, cache=tmp_path / "cache", max_age=0) == first
    version = "Tue, 02 Mar 2010 00:00:00 GMT"
    assert fetch(source, cache=tmp_path / "cache", max_age=0).neighbours == [source.id(1)]


def test_a_list_that_has_outgrown_its_unchanged_first_page_is_followed(service, tmp_path):
    source, follows = service("github-rest"), 100
    [server] = source.servers

    def fault(request):
        if not request.path.endswith("/following"):
            return None
        start = int(request.get("from", 0))
        part = range(start, min(start + 100, follows))
        headers = {"ETag": f'"{part}"'} | ({"Link": '<?from=100>; rel="next"'} if part.stop < follows else {})
        if request.headers["If-None-Match"] == headers["ETag"]:
            return 304, "", headers
        return 200, [{"login": f"fan{n}", "node_id": f"U_{n}"} for n in part], headers

    server.fault = fault
    assert len(fetch(source, cache=tmp_path / "cache").neighbours) == 100
    follows = 140
    assert len(fetch(source, cache=tmp_path / "cache", max_age=0).neighbours) == 140
    assert server.requests[-2].headers["If-None-Match"]
    assert len(fetch(source, cache=tmp_path / "cache", offline=True).neighbours) == 140


@pytest.mark.parametrize("kind", ["github-graphql", "openalex"])
def test_a_reply_with_fewer_attributes_is_replayed(service, tmp_path, kind):
    source = service(kind)
    first = crawl(source, cache=tmp_path / "cache", attributes=False)
    again = crawl(source, cache=tmp_path / "cache", offline=True)
    assert (again.stop_reason, again.order) == ("exhausted", first.order)

"""What is peculiar to each API."""

import json

import networkx as nx
import pytest

from coterie.errors import CoterieError, NotFoundError, SourceError
from coterie.services.opening.sources import open_source
from coterie.sources.net import guard
from sources import imitations
from sources.imitations import APIS, PAGING, crawl, known_graph, login
from stored import snapshot

GRAPH = known_graph()


@pytest.mark.parametrize(
    ("kind", "seeds"),
    [
        ("bluesky", ["@Person0x.bsky.social", "person0x", "did:plc:key0", "at://did:plc:key0/app.bsky.feed.post/a"]),
        ("mastodon", ["person0x", "@person0x@social.example", "https://social.example/@person0x"]),
        ("github-rest", ["person0x", "@person0x", "github.com/person0x?tab=following"]),
        ("openalex", ["W7000", "https://openalex.org/w7000", "10.1000/0", "doi:10.1000/0", "on person0x, a study"]),
        ("wikipedia", [" Article person0x", "https://en.wikipedia.org/wiki/Article_person0x#Life"]),
    ],
)
def test_seeds_are_what_people_paste(service, kind, seeds):
    source = service(kind)
    with open_source(source.source, source.options) as opened:
        assert {opened.resolve(seed).node for seed in seeds} == {source.id(0)}


@pytest.mark.parametrize("kind", APIS)
def test_an_unknown_seed_says_what_a_seed_is(service, kind):
    with pytest.raises(NotFoundError, match=r"'person98x'.*A seed is"):
        crawl(service(kind), seeds=[login(98)])


@pytest.mark.parametrize("kind", ["bluesky", "github-rest", "openalex", "mastodon"])
def test_a_reply_of_another_shape_is_explained(service, kind):
    source = service(kind)
    source.servers[0].fail_after(1, (200, {"hello": "world"}))
    with pytest.raises(SourceError, match="unexpected shape"):
        crawl(source)


def test_bluesky_keeps_nothing_of_an_account_that_opted_out(db, name, service):
    source = service("bluesky")
    source.servers[0].app = imitations.bluesky(GRAPH, opted_out=[2])
    assert db.crawl("bluesky", name, [source.seed], **source.options)["unavailable"] == {"opted out": 1}
    stored = snapshot(db, name)
    assert stored["nodes"][source.id(2)]["label"] == source.id(2)
    assert not [edge for edge in stored["edges"] if edge[0] == source.id(2)]


def test_bluesky_requests_fit_the_published_lexicons(service, shared):
    source = service("bluesky")
    crawl(source, direction="both", max_nodes=3)
    for request in source.servers[0].requests:
        lexicon = shared / "formats/web/bluesky-lexicons" / f"{request.path.removeprefix('/xrpc/')}.json"
        parameters = json.loads(lexicon.read_text())["defs"]["main"]["parameters"]
        given = {pair.partition("=")[0] for pair in request.target.partition("?")[2].split("&")}
        assert set(parameters["required"]) <= given <= set(parameters["properties"])
        assert int(request.get("limit", 0)) <= parameters["properties"].get("limit", {}).get("maximum", 0)


def instances(source, extra):
    for server in source.servers:
        server.app = imitations.mastodon(GRAPH, server, lambda node: source.servers[node % 2], extra)


def test_mastodon_tells_hidden_suspended_and_moved_accounts_apart(service):
    source = service("mastodon")
    successor = {"acct": login(1), "uri": f"{source.servers[1].url}/users/{login(1)}"}
    hidden = {2: {"hide_collections": True}, 4: {"hide_collections": None}}
    instances(source, {**hidden, 6: {"suspended": True}, 8: {"moved": successor}, 10: {"followers_count": -1}})
    run = crawl(source)
    assert run.unavailable == {source.id(2): "private", source.id(4): "private", source.id(6): "suspended"}
    assert source.id(8) not in run.graph


def test_mastodon_keeps_its_token_for_the_named_instance(service, monkeypatch):
    source = service("mastodon")
    monkeypatch.setenv("MASTODON_TOKEN", "made-up-token")
    crawl(source)
    seen = [{request.headers["Authorization"] for request in server.requests} for server in source.servers]
    assert seen == [{"Bearer made-up-token"}, {None}]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        ((404, {"error": {"code": "UNKNOWN_API_ENDPOINT"}}), "not a Mastodon instance"),
        ((404, "<html>Not found"), "not a Mastodon instance"),
        ((200, "<html>The same page for every path"), "not a Mastodon instance"),
        ((401, {"error": "This API requires an authenticated user"}), "instance requires a login"),
        ((200, {"software": "other"}), "not a Mastodon instance"),
    ],
)
def test_mastodon_passes_over_instances_that_never_serve(service, reply, reason):
    source = service("mastodon")
    source.servers[1].fail_after(0, reply)
    run = crawl(source)
    assert (run.stop_reason, set(run.unavailable.values())) == ("exhausted", {reason})
    assert all(node.endswith(source.servers[1].host) for node in run.unavailable)


def test_mastodon_pauses_for_an_instance_that_goes_down(service):
    source = service("mastodon")
    source.servers[1].fail_after(6, (502, ""))
    run = crawl(source)
    assert (run.stop_reason, run.unavailable) == ("waiting", {})


def test_mastodon_refuses_a_home_with_a_private_address(service, monkeypatch):
    source = service("mastodon")
    monkeypatch.setattr(guard, "resolve", lambda hostname: ["10.0.0.7"])
    instances(source, {2: {"uri": "https://intranet.example/users/x"}})
    assert crawl(source).unavailable == {f"{login(2)}@intranet.example": "private address"}


def test_github_follows_a_changed_login_and_shrinks_a_slow_page(service):
    source, logins = service("github-graphql"), {}
    [server] = source.servers
    server.app = imitations.github(GRAPH, logins)
    with open_source("github", source.options) as opened:
        node = opened.resolve(source.seed).node
        logins |= {0: "renamed", 1: login(0)}
        server.fault = lambda request: (502, "") if b"first:100" in request.body else None
        answer = opened.fetch(node)
    assert (set(answer.neighbours), answer.attributes[node]["label"]) == ({*map(source.id, GRAPH[0])}, "renamed")


def test_github_buys_degrees_over_rest_only_on_demand(service, caplog):
    source = service("github-rest")
    crawl(source, degrees=True)
    assert "has no effect" in caplog.text
    plain, informed = crawl(source, strategy="mfc"), crawl(source, strategy="mfc", degrees=True)
    assert plain.requests < informed.requests <= plain.requests + len(GRAPH) - 1


def test_github_names_a_bad_token(service):
    source = service("github-graphql")
    source.servers[0].fail_after(0, (401, {"message": "Bad credentials"}))
    with pytest.raises(SourceError, match="Check GITHUB_TOKEN"):
        crawl(source)


def test_openalex_merges_a_work_into_its_successor(service):
    graph = nx.DiGraph([(0, 1), (0, 2), (2, 3), (2, 1), (3, 0)])
    source = service("openalex", graph)
    source.servers[0].app = imitations.openalex(graph, merged={1: 3})
    run = crawl(source)
    assert sorted(run.graph.edges()) == [("W7000", "W7002"), ("W7000", "W7003"), ("W7002", "W7003"), ("W7003", "W7000")]
    assert [request.path for request in source.servers[0].requests].count("/works/W7003") == 1


def test_openalex_weighs_coauthors_by_joint_works(service):
    graph = nx.karate_club_graph()
    source = service("openalex", graph)
    source.source = "openalex:coauthors"
    found = crawl(source, seeds=["https://orcid.org/0000-0000-0000-0000"]).graph.to_networkx()
    assert not found.is_directed()
    assert {(frozenset((a, b)), weight) for a, b, weight in found.edges(data="weight")} == {
        (frozenset((f"A{7000 + a}", f"A{7000 + b}")), weight) for a, b, weight in graph.edges(data="weight")
    }


def test_openalex_looks_a_library_up_in_batches_and_lists_what_it_lacks(service, tmp_path, caplog):
    source = service("openalex", nx.path_graph(150, nx.DiGraph))
    entries = [f"DO  - 10.1000/{7000 + node}" for node in (*range(120), 999)] + ["TI  - No such work"]
    (tmp_path / "library.ris").write_text("".join(f"TY  - JOUR\n{entry}\nER  - \n" for entry in entries))
    run = crawl(source, seeds=[tmp_path / "library.ris"], max_nodes=1)
    assert set(run.plan.seeds) == {f"W{7000 + node}" for node in range(120)}
    assert "these 2 were not found:\n  '10.1000/7999'\n  'No such work'" in caplog.text
    assert sum(request.get("filter", "").startswith("doi:") for request in source.servers[0].requests) == 2
    assert run.requests < 10


def test_openalex_does_not_guess_at_a_title(service):
    with pytest.raises(NotFoundError, match="near: W7005 'On person5x: a study'"):
        crawl(service("openalex"), seeds=["A study"])


def test_wikipedia_points_to_the_language_of_a_url(service):
    with pytest.raises(NotFoundError, match="wikipedia:de"):
        crawl(service("wikipedia"), seeds=["https://de.wikipedia.org/wiki/Graph"])


@pytest.mark.parametrize("paging", PAGING)
def test_a_spec_pages_in_every_way(service, tmp_path, paging):
    source = service("api")
    imitations.spec(tmp_path / "spec.toml", paging)
    assert set(crawl(source).graph.edges()) == {(source.id(a), source.id(b)) for a, b in GRAPH.edges}


def test_a_spec_reads_bare_ids_reasons_and_throttling_as_200(service, tmp_path):
    source = service("api")
    rules = '[unavailable]\n400 = "protected"\n[throttle]\npath = "error"\nequals = "slow"'
    (tmp_path / "spec.toml").write_text(f'[out]\nurl = "/friends/{{id}}"\n{rules}', "utf-16")
    replies = {"a%2Fb%3F": (200, [1, "c d"]), "1": (200, ["a/b?"]), "c%20d": (400, {})}
    source.servers[0].app = lambda request: replies[request.target.removeprefix("/friends/")]
    source.servers[0].fail_next((200, {"error": "slow"}))
    run = crawl(source, seeds=["a/b?"], strategy="bfs")
    assert (run.order, run.unavailable, run.requests) == (["a/b?", "1"], {"c d": "protected"}, 5)
    assert source.servers[0].targets[-1] == "/friends/1", "the witness"
    assert not run.graph.directed


def test_a_spec_is_found_again_from_another_folder(db, name, service, tmp_path, monkeypatch):
    source = service("api")
    monkeypatch.chdir(tmp_path)
    db.crawl("api:spec.toml", name, [source.seed], max_nodes=2, cache="replies", **source.options)
    monkeypatch.chdir(tmp_path / "replies")
    assert db.resume(name, max_nodes=4)["visited"] == 4
    assert not (tmp_path / "replies/replies").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[out", "not valid TOML"),
        ("", r"needs a table \[out\]"),
        ('[out]\nurl = "/a"', "must hold {id}"),
        ('[out]\nurl = "/{id}"\nitem = "a"', "Did you mean 'items'"),
        ('[out]\nurl = "/{id}"\npaging = "cursor"', "needs the key 'next'"),
        ("[out]\nurl = 3", "url must be text"),
        ('[out]\nurl = "/{id}"\n[headers]\nA = "${UNSET_IN_TESTS}"', "variable UNSET_IN_TESTS"),
        ('[out]\nurl = "/users/{id}/out"\nitems = "rows"', "no list at 'rows'"),
        ('[out]\nurl = "/users/{id}/out"\nitems = "data"', "no id at 'id'"),
    ],
)
def test_a_faulty_spec_is_explained(service, tmp_path, text, words):
    source = service("api")
    (tmp_path / "spec.toml").write_text(text)
    with pytest.raises(CoterieError, match=words):
        crawl(source)

"""Imitations of the services. Each serves a known graph in pages of three.

They follow the services' documentation, and what tests/services shows of their real software.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import unquote

import networkx as nx

import coterie
from sources.loopback import html

PAGE = 3
MOST_ARTICLES = 1000
CREATED = "2020-02-03T00:00:00.000Z"
QUICK = {"delay": 0, "backoff": 0.001, "contact": "tests@example.org"}


def known_graph():
    """Three groups of six in a ring, in which node 0 has lists of several pages."""
    graph = nx.DiGraph(nx.planted_partition_graph(3, 6, 0.6, 0.04, seed=4, directed=True).edges)
    graph.add_edges_from((node, (node + 1) % 18) for node in range(18))
    graph.add_edges_from([*((0, node) for node in range(2, 16, 2)), *((node, 0) for node in range(2, 18, 3))])
    return graph


def login(node):
    return f"person{node}x"


def number(text):
    found = re.search(r"\d+", text or "")
    return int(found[0]) if found else None


def paged(graph, node, incoming, start):
    """Return a page of a list and where the next starts. As on the real services, the last page can be empty."""
    others, start = sorted(graph.pred[node] if incoming else graph.succ[node], reverse=True), int(start or 0)
    part = others[start : start + PAGE]
    return part, str(start + PAGE) if len(part) == PAGE else None


def bluesky(graph, opted_out=()):
    def profile(node):
        labels = [{"val": "!no-unauthenticated"}] if node in opted_out else []
        about = {"displayName": f"Name {node}", "description": f"Bio {node}", "createdAt": CREATED}
        return {"did": f"did:plc:key{node}", "handle": f"{login(node)}.bsky.social", "labels": labels, **about}

    def app(request):
        method = request.path.removeprefix("/xrpc/app.bsky.")
        if method == "actor.getProfiles":
            assert len(request.all("actors")) <= 25
            nodes = [node for node in map(number, request.all("actors")) if node in graph]
            counts = [{"followsCount": graph.out_degree(n), "followersCount": graph.in_degree(n)} for n in nodes]
            return 200, {"profiles": [profile(node) | count for node, count in zip(nodes, counts, strict=True)]}
        node, key = number(request.get("actor")), method.removeprefix("graph.get").lower()
        if node not in graph:
            return 400, {"error": "InvalidRequest", "message": f"Actor not found: {request.get('actor')}"}
        part, cursor = paged(graph, node, key == "followers", request.get("cursor"))
        return 200, {"subject": profile(node), key: [*map(profile, part)], **({"cursor": cursor} if cursor else {})}

    return app


def mastodon(graph, here, home, extra=None):
    """One instance. `home(node)` is the server of an account, and `extra` adds fields to accounts."""
    extra = extra or {}

    def account(node):
        return {
            "id": str(here.server_port * 1000 + node),
            "acct": login(node) if home(node) is here else f"{login(node)}@domain{home(node).server_port}.example",
            "uri": f"{home(node).url}/users/{login(node)}",
            "following_count": graph.out_degree(node),
            "followers_count": graph.in_degree(node),
            "display_name": f"Name {node}",
            "note": f'<p>Bio <a href="/tags/n"><span>{node}</span></a></p>',
            "created_at": CREATED,
            "discoverable": None if home(node) is here else False,
            **extra.get(node, {}),
        }

    def app(request):
        if request.path == "/api/v1/accounts/lookup":
            node = number(request.get("acct"))
            return (200, account(node)) if node in graph else (404, {"error": "Record not found"})
        if not (found := re.fullmatch(r"/api/v1/accounts/(\d+)/(following|followers)", request.path)):
            return 404, {"error": "Record not found"}
        node = int(found[1]) - here.server_port * 1000
        if home(node) is not here or "hide_collections" in extra.get(node, {}):
            return 200, []
        part, cursor = paged(graph, node, found[2] == "followers", request.get("max_id"))
        address = f"{here.url}{request.path}?limit=80"
        links = [
            f'<{address}&since_id=1>; rel="prev"',
            *([f'<{address}&max_id={cursor}>; rel="next"'] if cursor else []),
        ]
        return 200, [*map(account, part)], {"Link": ", ".join(links)}

    return app


def github(graph, logins=None):
    logins = {} if logins is None else logins

    def name(node):
        return logins.get(node, login(node))

    def named(text):
        return next((node for node in graph if name(node) == text), None)

    def user(node, query):
        counts = {
            "followers": {"totalCount": graph.in_degree(node)},
            "following": {"totalCount": graph.out_degree(node)},
        }
        about = {"name": f"Name {node}", "bio": f"Bio {node}", "company": "Acme", "location": "Oslo"}
        return {"id": f"U_key{node}", "login": name(node), **counts, **(about if " bio " in query else {})}

    def graphql(query, variables):
        if "ids" in variables:
            return {"data": {"nodes": [user(n, query) if n in graph else None for n in map(number, variables["ids"])]}}
        if (node := named(variables["l"])) is None:
            return {"data": {"user": None}, "errors": [{"type": "NOT_FOUND"}]}
        if not (found := re.search(r"(follow\w+)\(first:", query)):
            return {"data": {"user": user(node, query)}}
        part, cursor = paged(graph, node, found[1] == "followers", variables["c"])
        listed = {
            "pageInfo": {"hasNextPage": bool(cursor), "endCursor": cursor or "end"},
            "nodes": [*(user(other, query) for other in part), None],
        }
        return {"data": {"user": {"id": f"U_key{node}", "login": name(node), found[1]: listed}}}

    def app(request):
        if request.path == "/graphql":
            return (200, graphql(**json.loads(request.body))) if request.headers["Authorization"] else (401, {})
        _, _, who, *side = request.path.split("/")
        if (node := named(who)) is None:
            return 404, {"message": "Not Found"}
        if not side:
            counts = {"followers": graph.in_degree(node), "following": graph.out_degree(node)}
            return 200, {"login": who, "id": node, "node_id": f"U_key{node}", **counts}
        part, cursor = paged(graph, node, side == ["followers"], request.get("page"))
        link = {"Link": f'<http://{request.headers["Host"]}{request.path}?page={cursor}>; rel="next"'} if cursor else {}
        return 200, [{"login": name(other), "id": other, "node_id": f"U_key{other}"} for other in part], link

    return app


def openalex(graph, merged=None):
    merged = merged or {}

    def record(node, kind="W"):
        return {
            "id": f"https://openalex.org/{kind}{7000 + node}",
            "display_name": f"On {login(node)}: a study",
            "doi": f"https://doi.org/10.1000/{7000 + node}",
            "publication_year": 2000 + node,
            "primary_location": {"source": {"display_name": "Networks"} if node else None},
            "authorships": [{"author": {"display_name": f"Name {node}"}}, {"author": {"display_name": None}}],
            "topics": [{"display_name": "Graphs"}],
            "abstract_inverted_index": {"by": [1], "Node": [0], "node.": [2]},
            "referenced_works": [f"https://openalex.org/W{7000 + other}" for other in graph.adj[node]],
            "referenced_works_count": len(graph.adj[node]),
            "cited_by_count": graph.degree(node) - len(graph.adj[node]),
        }

    def selected(request, node, kind="W"):
        return {key: value for key, value in record(node, kind).items() if key in request.get("select").split(",")}

    def app(request):
        _, kind, *key = unquote(request.path).split("/", 2)
        if key:
            node = number(key[0].removeprefix("doi:10.1000/").removeprefix("orcid:0000-0000-0000-")) % 7000
            if node in merged:
                return 301, {}, {"Location": f"/{kind}/W{7000 + merged[node]}?select={request.get('select')}"}
            return (200, selected(request, node, kind[0].upper())) if node in graph else (404, "Not found")
        rule, _, value = request.get("filter", "").partition(":")
        start, cursor = request.get("cursor", "*").strip("*"), None
        if rule == "authorships.author.id":
            node = number(value) - 7000
            part, cursor = paged(graph.to_directed(), node, False, start)
            counts = {7000 + other: graph[node][other]["weight"] for other in part} | {7000 + node: 50, 9999999999: 9}
            groups = [{"key": f"https://openalex.org/A{key}", "count": count} for key, count in counts.items()]
            return 200, {"meta": {"next_cursor": cursor}, "group_by": groups}
        if rule == "cites":
            part, cursor = paged(graph, number(value) - 7000, True, start)
        elif rule == "doi":
            part = [node for doi in value.split("|") if (node := int(doi.rpartition("/")[2]) - 7000) in graph]
        elif rule == "openalex":
            part = [node for work in value.split("|") if (node := number(work) - 7000) in graph and node not in merged]
        else:
            part = [5, 0]
        return 200, {"meta": {"next_cursor": cursor}, "results": [selected(request, node) for node in part]}

    return app


def wikipedia(graph, merged=None):
    """Page 5000 + n is article n. Page 6000 + n redirects to it and 7000 + n to that, and articles link to all three.

    `merged` names the articles that have become redirects, and their targets.
    """
    merged = {} if merged is None else merged

    def page(node, request=None):
        found = {"pageid": 5000 + node, "ns": 0, "title": f"Article {login(node)}"}
        if request and "description" in request.get("prop", ""):
            found["description"] = f"About {node}"
        if request and "categories" in request.get("prop", ""):
            found["categories"] = [{"ns": 14, "title": "Category:Odd" if node % 2 else "Category:Even"}]
        if request and "revisions" in request.get("prop", ""):
            text = "".join(f"[[article_{login(other)}|it]]" * (other % 3) for other in graph.adj[node])
            found["revisions"] = [{"slots": {"main": {"content": text + "{{Box}}"}}}]
        return found

    def linking(pageid, request):
        hops, node = divmod(pageid - 5000, MOST_ARTICLES)
        aliases = [{"pageid": pageid + MOST_ARTICLES, "ns": 0, "title": "Alias", "redirect": True}] * (hops < 2)
        links = aliases + [page(other) for other in graph.pred[node] if other % 3 == hops]
        start = int(request.get("lhcontinue", 0))
        found = page(node, request) | {"linkshere": links[start : start + PAGE], "redirect": node in merged}
        more = {"lhcontinue": str(start + PAGE), "continue": "||redirects"}
        reply = {"query": {"pages": [found | ({} if start else {"redirects": aliases})]}, "limits": {"redirects": 500}}
        return reply | ({"continue": more} if links[start + PAGE :] else {})

    def app(request):
        if request.path != "/w/api.php":
            return 404, "<html>Not found"
        asked = number(request.get("titles") or request.get("pageids"))
        node = None if asked is None else asked % MOST_ARTICLES
        node = merged.get(node, node) if request.get("redirects") else node
        if request.get("generator"):
            part, cursor = paged(graph, node, False, request.get("gplcontinue")) if node in graph else ([], None)
            red = {"ns": 0, "title": "Unwritten", "missing": True}
            found = {"pages": [red, *(page(merged.get(other, other), request) for other in part)]} if part else {}
            if request.get("list"):
                found["allpages"] = [page(old) for old in merged if old == number(request.get("apfrom"))]
            more = {"continue": {"gplcontinue": cursor, "continue": "gplcontinue||"}} if cursor else {}
            return 200, {"batchcomplete": True, **more, **({"query": found} if found else {})}
        if node not in graph:
            return 200, {"query": {"pages": [{"missing": True, **({"pageid": asked} if asked else {})}]}}
        if "linkshere" in request.get("prop", ""):
            return 200, linking(asked, request)
        return 200, {"query": {"pages": [page(node, request)]}}

    return app


PAGING = {
    "cursor": 'next = "meta.next"\nparam = "from"',
    "offset": 'param = "from"\ntotal = "meta.total"',
    "page": 'param = "page"',
    "link": "",
    "url": 'next = "meta.url"',
}


def spec(path, paging="cursor", more=""):
    fields = 'id = "user.key"\nlabel = "user.name"'
    reading = f'items = "data"\n{fields}\npaging = "{paging}"\n{PAGING[paging]}'
    lists = [f'[{side}]\nurl = "/users/{{id}}/{side}?size=3"\n{reading}' for side in ("out", "in")]
    degrees = f'[degrees]\nurl = "/users?ids={{ids}}"\nbatch = 4\n{fields}\ndegree = "outs"\nin_degree = "ins"'
    path.write_text("\n".join([*lists, degrees, f'[seed]\nurl = "/users?ids={{seed}}"\n{fields}', more]))
    return f"api:{path}"


def plain_api(graph):
    def item(node):
        return {"user": {"key": f"key{node}", "name": login(node)}}

    def app(request):
        if request.path == "/users":
            nodes = [node for node in map(number, request.get("ids").split(",")) if node in graph]
            return 200, [item(n) | {"outs": graph.out_degree(n), "ins": graph.in_degree(n)} for n in nodes]
        node, incoming = number(request.path), request.path.endswith("/in")
        if node not in graph:
            return 404, {}
        start = (int(request.get("page")) - 1) * PAGE if request.get("page") else request.get("from")
        part, cursor = paged(graph, node, incoming, start)
        url = cursor and f"{request.path}?from={cursor}"
        meta = {"next": cursor, "url": url, "total": len((graph.pred if incoming else graph.succ)[node])}
        return 200, {"data": [*map(item, part)], "meta": meta}, {"Link": f"<{url}>; rel=next"} if url else {}

    return app


def web(graph):
    def app(request):
        node = number(request.path.rpartition("/")[2])
        return (200, html(*map(login, graph.adj[node]), title=f"Page {login(node)}")) if node in graph else (404, "")

    return app


def wayback(graph):
    def app(request):
        moment, url = re.fullmatch(r"/web/(\d+)id_/(.*)", request.target).groups()
        if number(url) not in graph:
            return 404, "never archived"
        if moment != "20100304050607":
            return 302, "", {"Location": f"/web/20100304050607id_/{url}"}
        return *web(graph)(request), {"Memento-Datetime": "Thu, 04 Mar 2010 05:06:07 GMT"}

    return app


@dataclass
class Service:
    """A source that is ready to crawl `known_graph`. `id` gives the id that it has for a node of that graph."""

    source: object
    seed: str
    id: Callable
    options: dict = field(default_factory=dict)
    servers: list = field(default_factory=list)

    @property
    def requests(self):
        return sum(len(server.requests) for server in self.servers)


APIS = ("bluesky", "mastodon", "github-rest", "github-graphql", "openalex", "wikipedia", "api")
REMOTE = (*APIS, "web", "wayback")


def imitate(kind, serve, folder, monkeypatch, graph=None):
    """Start the imitation of a kind of source."""
    graph, server = known_graph() if graph is None else graph, serve()
    options, servers = {**QUICK, "base_url": server.url}, [server]
    if kind == "mastodon":
        servers.append(serve())
        for instance in servers:
            instance.app = mastodon(graph, instance, lambda node: servers[node % 2])
        return Service(kind, f"@{login(0)}", lambda node: f"{login(node)}@{servers[node % 2].host}", options, servers)
    if kind == "github-graphql":
        monkeypatch.setenv("GITHUB_TOKEN", "ghp_madeUpForTests")
    page = "http://site.example/{}".format
    source, app, seed, id_of = {
        "bluesky": ("bluesky", bluesky, f"https://bsky.app/profile/{login(0)}.bsky.social", "did:plc:key{}".format),
        "github": ("github", github, f"https://github.com/{login(0)}", "U_key{}".format),
        "openalex": ("openalex", openalex, "https://doi.org/10.1000/0", lambda node: f"W{7000 + node}"),
        "wikipedia": ("wikipedia", wikipedia, f"Article {login(0)}", lambda node: str(5000 + node)),
        "api": (spec(folder / "spec.toml"), plain_api, login(0), "key{}".format),
        "web": ("web", web, page(login(0)), lambda node: page(login(node))),
        "wayback": ("wayback:2010", wayback, page(login(0)), lambda node: page(login(node))),
    }[kind.partition("-")[0]]
    server.app = app(graph)
    return Service(source, seed, id_of, options | {"direction": "out"}, servers)


def crawl(service, **options):
    """Crawl an imitation in memory."""
    return coterie.crawl(service.source, **{"seeds": [service.seed], **service.options, **options})

"""Graphs with known groups, and the seeds on which the search for one community is measured."""

import csv
import gzip
import random
import re
from collections import defaultdict
from functools import cache
from itertools import combinations

import coterie
from coterie.convert import as_graph

# The graphs on which the rule of `identify` was chosen and fitted, and those that played no part in it.
FITTED_ON = [
    *("football", "email-Eu-core", "cora_full", "lastfm", "polbooks", "sp_school_day_1", "com-dblp"),
    *("cora", "eurosis", "dolphins", "karate", "polblogs", "Reed98", "dblp_four_area"),
]
UNSEEN = ["JohnsHopkins55", "wikispeedia", "openflights", "vispubdata"]
MODELS = {
    "cluster, Pin .5": ("cluster", {"nodes": 10_000, "links": 100_000, "clusters": 100, "p_in": 0.5}),
    "LFR, mu .5": ("lfr", {"nodes": 5000, "mu": 0.5}),
    "Girvan-Newman, z_out 6": ("girvan-newman", {"z_out": 6}),
    "LFR, mu .3": ("lfr", {"nodes": 5000, "mu": 0.3, "degree": 10, "min_size": 20, "max_size": 300}),
    "cluster, power law": ("cluster", {"nodes": 5000, "links": 30_000, "clusters": 50, "slots": "power-law"}),
}
ATTRIBUTES = {
    "football": "value",
    "polbooks": "value",
    "polblogs": "value",
    "cora": "gt",
    "sp_school_day_1": "gt",
    "eurosis": "gt",
    "dolphins": "groundTruth",
}
TABLES = {
    "email-Eu-core": ("email-Eu-core.txt", "email-Eu-core-department-labels.txt"),
    "cora_full": ("cora_full.edges", "cora_full.clusters"),
    "lastfm": ("lastfm_asia_edges.csv", "lastfm_asia_target.csv"),
}
UNLABELLED = {
    "facebook_combined": "facebook_combined.txt.gz",
    "facebook_pages": "facebook_pages_edges.csv.gz",
    "email-Enron": "email-Enron.txt.gz",
    "netscience": "netscience.gml",
    "asoiaf": "asoiaf/asoiaf-all-edges.csv",
}
SIZES = {"com-dblp": (20, 300), "polblogs": (8, 800), "JohnsHopkins55": (8, 1000), "vispubdata": (8, 1500)}


def rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as lines:
        return [line.replace(",", " ").split() for line in lines]


def cells(path):
    with gzip.open(path, "rt", encoding="utf-8-sig", newline="") as lines:
        return list(csv.reader(lines, delimiter="\t" if ".tsv" in path.suffixes else ","))


def grouped(pairs):
    groups = defaultdict(set)
    for node, group in pairs:
        groups[group].add(str(node))
    return list(groups.values())


@cache
def load(data, name):
    """Return a graph and its groups."""
    if name in MODELS:
        graph, truth = coterie.generate(MODELS[name][0], random_seed=7, **MODELS[name][1])
        return graph, grouped(truth.items())
    if name in ATTRIBUTES:
        graph = coterie.read_graph(data / f"{name}.gml")
        return graph, grouped(graph.attributes[ATTRIBUTES[name]].items())
    if name in TABLES:
        return coterie.read_graph(data / TABLES[name][0]), grouped(rows(data / TABLES[name][1]))
    if name == "com-dblp":
        groups = rows(data / "com-dblp.top5000.cmty.txt.gz")
        return coterie.read_graph(data / "com-dblp.ungraph.txt.gz"), list(map(set, groups))
    if name == "karate":
        factions = ((int(node) + 1, faction) for node, faction in rows(data / "karate.clusters"))
        return coterie.read_graph(data / "karate.gml"), grouped(factions)
    if name in UNLABELLED:
        return coterie.read_graph(data / UNLABELLED[name]).unweighted(), []
    if name in ("Reed98", "JohnsHopkins55"):
        from scipy.io import loadmat

        content = loadmat(data / f"{name}.mat")
        years = ((node, year) for node, year in enumerate(content["local_info"][:, 5].tolist()) if year)
        return as_graph(content["A"]), grouped(years)
    if name == "dblp_four_area":
        # Co-authors with three papers or more, each in the group of the conference where they publish most.
        venue, papers = dict(rows(data / name / "paper_conf.txt")), defaultdict(list)
        for paper, author in (written := rows(data / name / "paper_author.txt")):
            papers[author].append(venue[paper])
        home = {author: max(sorted(found), key=found.count) for author, found in papers.items() if len(found) >= 3}
        teams = grouped((author, paper) for paper, author in written if author in home)
        edges = sorted({pair for team in teams for pair in combinations(sorted(team), 2)})
        return as_graph(edges), grouped(home.items())
    graph, groups = load_directed(data, name)
    return graph.undirected().unweighted(), groups


@cache
def load_directed(data, name):
    """Return a graph with its arcs as a service would list them, and its groups."""
    if name in ("polblogs", "eurosis"):
        graph, groups = load(data, name)
        return graph.unweighted(), groups
    arcs, groups = ARCS[name](data)
    return coterie.Graph.from_edges(sorted({(a, b) for a, b in arcs if a != b}), directed=True), groups


def _email(data):
    return rows(data / "email-Eu-core.txt"), load(data, "email-Eu-core")[1]


def _cora(data):
    told = coterie.read_graph(data / "cora.gml")
    labels = told.attributes.get("label", {})
    topics = ((labels.get(node, node), topic) for node, topic in told.attributes["gt"].items())
    return [(citing, cited) for cited, citing in rows(data / "cora.cites")], grouped(topics)


def _wikispeedia(data):
    """An article's groups are its subjects at the second level, such as Science.Biology."""
    links, subjects = (
        [row for row in cells(data / f"wikispeedia/{table}.tsv.gz") if len(row) == 2 and not row[0].startswith("#")]
        for table in ("links", "categories")
    )
    return links, grouped((article, tuple(subject.split(".")[:3])) for article, subject in subjects)


def _openflights(data):
    routes, airports = (cells(data / f"openflights/{table}.dat.gz") for table in ("routes", "airports"))
    return [(route[2], route[4]) for route in routes], grouped((airport[4], airport[3]) for airport in airports)


def _vispubdata(data):
    header, *papers = cells(data / "vispubdata.csv.gz")
    doi, references = header.index("DOI"), header.index("InternalReferences")
    cited = ((paper[doi], other) for paper in papers for other in paper[references].split(";"))
    conferences = grouped((paper[doi].lower(), paper[header.index("Conference")]) for paper in papers)
    return [(a.lower(), b.strip().lower()) for a, b in cited if b.strip()], conferences


def _roget(data):
    lines = (data / "roget.dat").read_text().replace("\\\n", "").splitlines()
    entries = (re.fullmatch(r"(\d+).*:(.*)", line) for line in lines if not line.startswith("*"))
    return [(entry[1], other) for entry in entries for other in entry[2].split()], []


ARCS = {
    "email-Eu-core": _email,
    "cora": _cora,
    "wikispeedia": _wikispeedia,
    "openflights": _openflights,
    "vispubdata": _vispubdata,
    "roget": _roget,
    "CollegeMsg": lambda data: ([row[:2] for row in rows(data / "CollegeMsg.txt.gz")[1:]], []),
}


@cache
def leiden_groups(graph_of, data, name):
    """Return the communities that Leiden finds in the whole graph. Resolution 2 gives ones that a budget can hold."""
    found = coterie.detect(graph_of(data, name)[0].undirected().unweighted(), "leiden", resolution=2, random_seed=0)
    return [set(members) for members in found.communities().values()]


def draw(graph, groups, count=24, random_seed=7, seeds=1, sizes=(8, 600), links_out=False):
    """Return ``(seeds, group)`` pairs: first a group of the right size is drawn, then members of degree 3 or more."""
    rng, plain = random.Random(random_seed), graph if links_out else graph.undirected()
    degree = dict(zip(plain.ids, plain.degrees.tolist(), strict=True))
    present = [inside for group in groups if sizes[0] <= len(inside := group & degree.keys()) <= sizes[1]]
    fit = [
        (sorted(n for n in group if degree[n] >= 3), group) for group in present if sizes[0] <= len(group) <= sizes[1]
    ]
    fit = [(members, group) for members, group in fit if len(members) >= seeds]
    return [(rng.sample(members, seeds), group) for members, group in (rng.choice(fit) for _ in range(count))]


def cases(data, name, **how):
    graph, groups = load(data, name)
    return graph, draw(graph, groups, sizes=SIZES.get(name, (8, 600)), **how)


def f1(found, group):
    return 2 * len(group & set(found)) / (len(group) + len(found))


def cora_text(data, shuffled=False):
    """Return Cora with the attribute `abstract`, which may be dealt out at random, and its topics."""
    import networkx as nx

    graph = nx.Graph((a, b) for a, b in rows(data / "cora_text/graph.txt") if a != b)
    texts = [" ".join(row) for row in rows(data / "cora_text/data.txt.gz")]
    if shuffled:
        random.Random(0).shuffle(texts)
    nx.set_node_attributes(graph, {node: texts[int(node)] for node in graph}, "abstract")
    topics = enumerate(rows(data / "cora_text/group.txt"))
    return as_graph(graph), grouped((node, row[0]) for node, row in topics if row)

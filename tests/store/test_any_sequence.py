"""After any sequence of commands and edits, what Coterie says of a crawl is true.

COTERIE_SEQUENCES sets how many sequences are tried.
"""

import os
import random
import re
import shlex

import networkx as nx
import pytest

import coterie
from stored import snapshot

SIZE = 24
STRATEGIES = ["mfc", "focus", "bfs", "dfs", "best-first", "forest-fire", "greedy"]
CONDITIONS = [None, None, "", "rank > 1", "degree < 6 or rank is null"]
EDITS = [
    "MATCH (n)-[link:LINKS_TO]-() SET link.weight = link.weight * 20",
    "MATCH (n)-[link:LINKS_TO]-() WITH link LIMIT 1 DELETE link",
    "WITH n WHERE n.visit_order > 0 DETACH DELETE n",
    "SET n.label = 'Changed'",
    """MATCH (n)-[old:MEMBER_OF]->({partition: 'found'})-[:PART_OF]->()<-[:PART_OF]-(other)
    WITH n, old, other LIMIT 1 DELETE old CREATE (n)-[:MEMBER_OF]->(other)""",
]
CHANGES = ("nodes_added", "nodes_removed", "links_added", "links_removed", "moved")


def in_cypher(db, name, partition):
    """Read the visited graph and a partition's communities with plain Cypher."""
    record = db.show(name)
    graph = nx.DiGraph() if record["directed"] else nx.Graph()
    graph.add_nodes_from(db.query("MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.id AS id", c=name).id)
    links = db.query("MATCH (a:CrawlNode {crawl: $c})-[l:LINKS_TO]->(b) RETURN a.id, b.id, l.weight", c=name)
    graph.add_weighted_edges_from(row for row in links.itertuples(index=False) if row[0] in graph and row[1] in graph)
    members = "MATCH (n)-[:MEMBER_OF]->(g {crawl: $c, partition: $p}) RETURN g.number, collect(n.id)"
    groups = {number: set(ids) & set(graph) for number, ids in db.query(members, c=name, p=partition).values}
    return graph, {number: group for number, group in groups.items() if group}


def assert_figures_are_true(db, name, partition):
    graph, groups = in_cypher(db, name, partition)
    rows = db.communities(name, partition).set_index("community")
    quality, covered = rows.attrs["quality"], graph.subgraph(set().union(*groups.values()))
    assert rows["size"].to_dict() == {number: len(group) for number, group in groups.items()}
    assert rows["inner_links"].to_dict() == {number: graph.subgraph(group).size() for number, group in groups.items()}
    assert quality["coverage"] == pytest.approx(len(covered) / len(graph))
    if covered.size():
        assert quality["modularity"] == pytest.approx(nx.community.modularity(covered, groups.values()), abs=1e-9)
    names = rows["name"].to_dict()
    stored = db.query("sizes", crawl=name, partition=partition).set_index("community")["name"].to_dict()
    assert names.items() <= stored.items()
    assert names.items() <= db.describe(name, partition).set_index("community")["name"].to_dict().items()


def random_graph(rng):
    graph = nx.gnm_random_graph(SIZE, rng.randint(20, 90), rng.getrandbits(30), directed=rng.random() < 0.5)
    if rng.random() < 0.5:
        nx.set_edge_attributes(graph, {edge: rng.choice([0.1, 0.25, 1, 3]) for edge in graph.edges}, "weight")
    nx.set_node_attributes(graph, {node: rng.randint(1, 4) for node in graph if rng.random() < 0.8}, "rank")
    return graph


class User:
    """Works on one crawl at random. Each method is one step, and checks what must hold for it."""

    def __init__(self, db, new_name, folder, rng):
        self.db, self.new_name, self.folder, self.rng = db, new_name, folder, rng
        self.name, self.earlier, self.file = new_name(), [], folder / "network.graphml"
        coterie.write_graph(random_graph(rng), self.file)
        settings = {
            "strategy": rng.choice(STRATEGIES),
            "direction": rng.choice(["out", "in", "both", "mutual"]),
            "max_nodes": rng.randint(1, 12),
            "max_depth": rng.choice([None, None, 1]),
            "workers": rng.randint(1, 3),
            "where": rng.choice(CONDITIONS),
        }
        db.crawl(self.file, self.name, rng.randrange(SIZE), **settings)

    def partitions(self):
        return [row["name"] for row in self.db.show(self.name)["partitions"] if row["members"]]

    def further(self, least):
        return max(1, self.db.show(self.name)["visited"] + self.rng.randint(least, 6))

    def steer(self):
        seed, *others = self.rng.sample(range(SIZE), 3)
        nodes = {"seeds": [seed][: self.rng.randint(0, 1)], "exclude": others[: self.rng.randint(0, 2)]}
        self.db.resume(self.name, max_nodes=self.further(0), where=self.rng.choice(CONDITIONS), **nodes)

    def resume(self):
        limits = self.rng.choice([{}, {"max_depth": 2}, {"all_components": True}, {"budget": 15}])
        self.db.resume(self.name, max_nodes=self.further(1), **limits)

    def finish(self):
        partition = self.rng.choice([name for name in self.partitions() if name != "truth"])
        number = self.db.describe(self.name, partition).community[0]
        self.db.resume(self.name, max_nodes=self.further(1), budget=999, community=number, partition=partition)

    def divide(self):
        self.db.detect(self.name, partition=self.new_name(), inside=self.rng.choice(["live", *self.partitions()[:1]]))

    def refresh(self):
        self.earlier.append(self.name)
        self.name = self.db.refresh(self.name, self.new_name())["name"]
        found = self.db.diff(self.earlier[-1], self.name)
        assert {key: found[key] for key in CHANGES if found[key]} == {}

    def review(self):
        graph, before = self.db.annotated_graph(self.name), self.db.show(self.name)
        for seed in [node for node in graph.ids if node not in graph.attributes.get("excluded", ())][:1]:
            self.db.review(self.name, lambda node: self.rng.random() < 0.5, seeds=[seed], questions=2)
        assert self.db.show(self.name) == before

    def detect(self):
        start = self.rng.choice([None, *(name for name in self.partitions() if name != "truth")])
        method, partition = self.rng.choice(["leiden", "lpa"]), self.rng.choice(["found", "other"])
        self.db.detect(self.name, method, partition, frontier=self.rng.random() < 0.3, start_from=start)
        assert not self.db.partition_quality(self.name, partition)["stale"]

    def labels(self):
        assert self.db.labels(self.name, {node: f"group {node % 3}" for node in range(SIZE)})["unlabelled"] == 0

    def rename(self):
        def names():
            return {partition: self.db.describe(self.name, partition).name.tolist() for partition in self.partitions()}

        expected, partition, new = names(), self.rng.choice(self.partitions()), self.new_name()
        self.db.rename(self.name, self.db.describe(self.name, partition).community[0], new, partition)
        now = names()
        assert now[partition][0] == new and now | {partition: None} == expected | {partition: None}

    def delete_a_partition(self):
        for partition in self.partitions()[-1:]:
            if partition != "live":
                self.db.delete(self.name, partition=partition)

    def export(self):
        self.db.export(self.name, self.folder / "crawl.json", layout=False)
        assert coterie.read_graph(self.folder / "crawl.json") == self.db.graph(self.name)

    def repair(self):
        before = snapshot(self.db, self.name)
        self.db.check(self.name, repair=True)
        assert snapshot(self.db, self.name) == before

    def edit_in_cypher(self):
        edit = self.rng.choice(EDITS if self.db.show(self.name)["weighted"] else EDITS[1:])
        node = self.rng.choice(self.db.graph(self.name).ids)
        self.db.query(f"MATCH (n:CrawlNode {{crawl: $c, id: $id}}) {edit}", c=self.name, id=node, write=True)

    def take(self, step):
        """Take a step and check the figures. Return whether the crawl still has a node, which a refresh may not."""
        print(step.__name__)
        step()
        for partition in self.rng.sample(self.partitions(), min(1, len(self.partitions()))):
            assert_figures_are_true(self.db, self.name, partition)
        return len(self.db.graph(self.name)) > 0

    def rebuild_by_the_report(self, cli):
        def contents():
            self.db.query("MATCH (n:CrawlNode {crawl: $c}) REMOVE n.map_x, n.map_y", c=self.name, write=True)
            stored = snapshot(self.db, self.name)
            del stored["totals"]["stop_reason"]
            return stored

        if "truth" in self.partitions():
            self.db.delete(self.name, partition="truth")
        self.db.report(self.name, self.folder / "report.md")
        lines = re.findall(r"(?m)^ *coterie (?!report).*", (self.folder / "report.md").read_text("utf-8"))
        expected = contents()
        for name in [*self.earlier, self.name]:
            self.db.delete(name)
        for line in lines:
            cli(*(self.file if word == self.file.name else word for word in shlex.split(line)[1:]))
        assert contents() == expected, "\n".join(lines)


@pytest.mark.slow
@pytest.mark.parametrize("random_seed", range(int(os.environ.get("COTERIE_SEQUENCES", 8))))
def test_any_sequence_of_commands_leaves_every_figure_true(db, cli, new_name, tmp_path, random_seed):
    rng = random.Random(random_seed)
    user = User(db, new_name, tmp_path, rng)
    analyses = [user.review, user.detect, user.divide, user.labels, user.rename, user.delete_a_partition, user.export]
    crawling = [user.steer, user.steer, user.finish, user.resume, user.refresh] * 2
    for step in rng.choices([*analyses, *crawling, user.repair], k=7):
        if not user.take(step):
            return
        assert not db.check(user.name).faults.any()
    user.rebuild_by_the_report(cli)
    for step in (user.edit_in_cypher, rng.choice(analyses), user.edit_in_cypher):
        user.take(step)
    db.report(user.name, tmp_path / "edited.md")

"""``generate`` into files and into Neo4j."""

import pytest

from coterie.formats import read_graph, read_labels
from coterie.lab.generators import generate


@pytest.mark.parametrize("file", ["net.csv", "net.gml", "net.txt.gz"])
def test_a_file_and_its_groups_read_back(cli, tmp_path, file):
    made = cli("generate", "cluster", "--nodes", 300, "-o", "overlap=0.1", "--output", tmp_path / file, "--json").json
    graph, truth = generate("cluster", nodes=300, overlap=0.1)
    assert made["files"] == [str(tmp_path / file), str(tmp_path / "net.groups.csv")]
    assert read_graph(tmp_path / file) == graph
    assert read_labels(tmp_path / "net.groups.csv").shares == truth.shares


def test_the_groups_of_an_earlier_network_do_not_stay(cli, tmp_path):
    cli("generate", "girvan-newman", "--output", tmp_path / "net.csv")
    cli("generate", "preferential", "--output", tmp_path / "net.csv")
    assert (tmp_path / "net.groups.csv").read_text().split() == ["id,group"]


def test_a_stored_network_can_be_raced_on(cli, db, name):
    made = cli("generate", "cluster", "--nodes", 200, "--p-in", 0.8, "--name", name, "--random-seed", 3, "--json").json
    assert (made["edges"], made["p_in"], made["partition"]) == (2000, 0.8, "truth")
    assert (db.graph(name), db.partition(name, "truth")) == generate("cluster", nodes=200, p_in=0.8, random_seed=3)
    raced = cli("experiment", "crawlers", f"crawl:{name}", "--strategy", "bfs", "--runs", 2, "--workers", 1, "--json")
    assert [row["size"] for row in raced.json["runs"]] == [100, 100]
    cli("generate", "lfr", "--name", name, code=1)


def test_nothing_is_written_for_a_wrong_call(cli, tmp_path):
    assert "--output" in cli("generate", "lfr", code=2).err
    assert (
        "at most 200"
        in cli("generate", "cluster", "--nodes", 100, "--clusters", 20, "--output", tmp_path / "a.csv", code=2).err
    )
    assert "does not name a format" in cli("generate", "lfr", "--output", tmp_path / "a.png", code=2).err
    assert "folder is missing" in cli("generate", "lfr", "--output", tmp_path / "no/a.csv", code=1).err
    assert not list(tmp_path.iterdir())

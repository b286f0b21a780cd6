"""The ``papers`` experiment."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from coterie.errors import InputError
from coterie.lab.papers import reproduce, studies
from coterie.services.lab.datasets import read_data

pytestmark = pytest.mark.slow


def measure(paper, items, folder=None):
    chosen = [study for study in studies(paper, quick=True) if (study.item, study.data) in items]
    data = read_data(folder, {study.data for study in chosen if study.data})
    return reproduce(chosen, data, quick=True, workers=1).results.set_index(["case", "measure"])


def test_each_mode_adds_studies():
    assert len(studies(quick=True)) < len(studies()) < len(studies(slow=True))


def test_results_on_generated_graphs_need_no_data():
    rows = measure("dissertation", [("Figure 31", None)])
    assert rows["agrees"].tolist() == [False, False, True, True]
    assert rows["published"].tolist() == [0.9, 0.7] * 2


def test_missing_data_is_named_and_the_rest_is_measured(cli, tmp_path):
    club = nx.karate_club_graph()
    nx.write_gml(nx.relabel_nodes(club, lambda node: node + 1), tmp_path / "karate.gml")
    (tmp_path / "karate.clusters").write_text("".join(f"{n} {int(c == 'Officer')}\n" for n, c in club.nodes("club")))
    words = "--paper", "mfc", "--quick", "--workers", 1, "--output", tmp_path / "out.csv"
    outcome = cli("experiment", "papers", tmp_path, *words)
    assert "they need football.gml" in outcome.err and "of 12 published values are met" in outcome.out
    rows = pd.read_csv(tmp_path / "out.csv").query("case == 'karate, true groups'")
    assert rows["measured"].round(2).tolist() == rows["published"].tolist() == [2, 0.86, 0.36]


def test_wrong_calls(cli, tmp_path):
    assert "no folder" in cli("experiment", "papers", tmp_path / "none", code=1).err
    assert "without data" in cli("experiment", "papers", "--paper", "mfc", code=1).err
    assert "one of mfc, thesis" in cli("experiment", "papers", "--paper", "x", code=2).err
    (tmp_path / "roget.dat").write_text("something else\n")
    with pytest.raises(InputError, match="is not the roget data set"):
        read_data(tmp_path, ["roget"])


def test_the_data_sets_have_their_known_sizes(shared):
    data = read_data(shared / "data", ["roget", "dblp"])
    assert [(len(graph), graph.edge_count) for graph, _ in data.values()] == [(1022, 3648), (28_702, 66_832)]


def test_the_command_writes_the_table_of_the_manual(cli, shared, tmp_path):
    for file in ("karate.gml", "karate.clusters"):
        (tmp_path / file).symlink_to(shared / "data" / file)
    cli("experiment", "papers", tmp_path, "--paper", "mfc", "--workers", 1, "--output", tmp_path / "out.csv")
    fresh, kept = (
        pd.read_csv(tmp_path / "out.csv"),
        pd.read_csv(Path(__file__).parents[2] / "docs/benchmarks/papers.csv"),
    )
    assert list(fresh) == list(kept)
    fresh, kept = fresh.drop(columns="std"), kept.drop(columns="std")[: len(fresh)]
    pd.testing.assert_frame_equal(fresh, kept, check_dtype=False, rtol=0.005)


def test_the_thesis_on_football(shared):
    rows = measure("thesis", [("f values", "football"), ("Table 4-2", "football")], shared / "data")
    # The thesis counts three repeated games twice.
    missed = rows[~rows["agrees"].fillna(True)]
    assert (missed["published"] - missed["measured"]).tolist() == [1, 1, 1]
    assert set(missed.index.get_level_values("measure")) == {"games inside"}


def test_the_dissertation_on_real_networks(shared):
    rows = measure("dissertation", [("Real networks", name) for name in ("karate", "football")], shared / "data")
    assert rows["agrees"].dropna().tolist() == [True] * 3
    assert rows["measured"]["football, average linkage, k=12", "nmi"] > 0.9


def test_netdiscover_on_dblp(shared):
    purity = measure("netdiscover", [("Figure 3", "dblp")], shared / "data")["measured"][:, "acp"]
    assert purity["DBLP, budget 400, modularity"] > max(0.9, purity["DBLP, budget 400, greedy"])

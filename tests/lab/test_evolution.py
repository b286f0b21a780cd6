"""``evolution`` over stored snapshots and over the windows of a file."""

from datetime import timedelta
from itertools import combinations

import pandas as pd
import pytest

from coterie.analysis.snapshots.evolution import community_events, count_events, densification
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.snapshots.evolution import evolution, evolution_of_file

EARLY = ["abcd", "efghijkl", "mnop", "qrst", "ABCD"]
LATE = ["abcd1", "efgh", "ijkl", "mnopqrst", "wxyz"]
ONE_OF_EACH = {"continued": 1, "split": 1, "merged": 1, "appeared": 1, "ended": 1}
DAY = 86_400


def cliques(groups):
    return [pair for group in groups for pair in combinations(group, 2)]


@pytest.fixture
def timed(tmp_path):
    rows = [(*pair, 1_600_000_000 + day * DAY) for day, groups in ((2, LATE), (0, EARLY)) for pair in cliques(groups)]
    pd.DataFrame(rows, columns=["source", "target", "time"]).to_csv(tmp_path / "timed.csv", index=False)
    return tmp_path / "timed.csv"


def test_the_dissertations_densification_exponent():
    nodes, edges = [7260, 10974, 12444, 31170, 58957], [15998, 16795, 31578, 80940, 185909]
    assert round(densification(nodes, edges), 2) == 1.22
    assert densification([5, 5, 0], [4, 6, 0]) is None


def test_each_event_is_told_apart():
    before, after = Partition.from_groups([*EARLY, "EF"]), Partition.from_groups(LATE)
    events = community_events(before, after)
    assert count_events(events) == ONE_OF_EACH
    assert [(row["before"], row["shared"]) for row in events if row["event"] == "split"] == [(before["e"], 4)] * 2
    assert [row["before"] for row in events if row["event"] == "ended"] == [before["A"]]


def test_stored_snapshots(db, new_name, cli):
    names = [new_name(), new_name()]
    for name, groups in zip(names, (EARLY, LATE), strict=True):
        db.import_graph(Graph.from_edges(cliques(groups)), name)
    found = evolution(db, names)
    last = found.snapshots.iloc[1]
    assert last[["new_nodes", "lost_nodes", *ONE_OF_EACH]].to_dict() == {"new_nodes": 5, "lost_nodes": 4, **ONE_OF_EACH}
    born = found.events.query("event == 'appeared'")["after"].item()
    assert found.members.query(f"snapshot == '{names[1]}' and community == {born}")["id"].tolist() == list("wxyz")
    shown = cli("evolution", *names, "--json").json
    assert shown["densification"] == pytest.approx(found.densification)
    assert [row["new_nodes"] for row in shown["snapshots"]] == [None, 5]
    assert "has no partition 'x'" in cli("evolution", *names, "--partition", "x", code=1).err


def test_live_labels_of_partial_crawls_come_with_a_warning(db, new_name, cli):
    names = [new_name(), new_name()]
    for name, size in zip(names, (15, 34), strict=True):
        db.crawl("example:karate", name=name, max_nodes=size)
    outcome = cli("evolution", *names, "--partition", "live")
    assert f"{names[0]!r} is partial" in outcome.err and "Densification exponent: 1." in outcome.out


def test_windows_of_a_file_may_be_empty(timed):
    rows = evolution_of_file(timed, window=timedelta(days=1)).snapshots
    assert rows["nodes"].tolist() == [24, 0, 25]
    assert (rows["ended"].tolist()[1:], rows["appeared"].tolist()[1:]) == ([5, 0], [0, 5])
    assert rows["start"][2] == pd.Timestamp(1_600_000_000 + 2 * DAY, unit="s", tz="UTC")
    assert evolution_of_file(timed, windows=2, cumulative=True).snapshots["nodes"].tolist() == [24, 29]


def test_the_command_writes_every_table(timed, cli, tmp_path):
    assert "Densification" in cli("evolution", timed, "--window", "2d", "--output", tmp_path / "out.csv").out
    assert pd.read_csv(tmp_path / "out.csv").iloc[1][list(ONE_OF_EACH)].to_dict() == ONE_OF_EACH
    assert len(pd.read_csv(tmp_path / "out.events.csv")) == 7


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "--window 30d"),
        (["--window", "0s"], "above 0"),
        (["--window", "1s"], "would be 172,801, and can be at most 10,000"),
        (["--windows", "2", "--threshold", "0"], "above 0 and at most 1"),
        (["--windows", "2", "--output", "x.png"], "must end with .csv"),
        (["--windows", "2", "-o", "samples=3"], "cannot be set with -o"),
        (["other", "--windows", "2"], "exactly one file"),
    ],
)
def test_wrong_calls(timed, cli, words, message):
    assert message in cli("evolution", timed, *words, code=2).err


def test_college_messages(shared):
    found = evolution_of_file(shared / "data/CollegeMsg.txt.gz", window=30 * DAY, cumulative=True, samples=20)
    assert found.snapshots.iloc[-1][["nodes", "edges"]].tolist() == [1899, 13_838]
    assert found.snapshots["lost_nodes"].sum() == 0 and found.densification > 1

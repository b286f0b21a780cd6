"""Networks from 50,000 made-up records of Web of Science, beside metaknowledge, and from ten times as many."""

import pytest

import bibliographies as made
from processes import measured

OURS = "import sys, coterie; coterie.read_graph(sys.argv[1], network=sys.argv[2])"
THEIRS = """import sys, metaknowledge as mk
records = mk.RecordCollection(sys.argv[1])
records.networkCoAuthor() if sys.argv[2] == 'co-author' else records.networkCitation()
"""


def export(folder, size):
    people = [(f"Name{n // 7}", "ABCDEFG"[n % 7] + "da") for n in range(size)]
    (folder / "savedrecs.txt").write_text(made.wos(made.corpus(0, size, size, 20, people)), "utf-8")
    return folder / "savedrecs.txt"


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    return [export(tmp_path_factory.mktemp("records"), size) for size in (50_000, 500_000)]


@pytest.mark.parametrize("network", ["references", "co-author"])
def test_a_network_of_records(exports, report, network):
    small, large = (measured("-c", OURS, path, network) for path in exports)
    theirs = measured("-c", THEIRS, exports[0], network)
    report(f"{network} of 50,000 records", small[0], "metaknowledge", theirs[0], at_most=1)
    report("its memory", small[1], "metaknowledge", theirs[1], unit="MB")
    report(f"{network} of 500,000 records", large[0], "50,000", small[0], at_most=12)
    report("its memory", large[1], "50,000", small[1], at_most=10, unit="MB")
    assert min(*small, *theirs) > 0

"""Formats that are known and not read. Naming one is kinder than reading it as a table."""

from __future__ import annotations

import re

from coterie.errors import InputError
from coterie.formats.document import Document

_EDGES = "Save its edges as CSV"
_GRAPH = "Export the graph as GraphML"
_BINARY = (
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", "Write the graph with networkx.write_graphml"),
    (rb"RD[XAB]\d\n|X\n\0\0\0[\x02\x03]", "R's own data format", "Write it with write.csv or igraph's write_graph"),
    (rb"\x89HDF", "an HDF5 file", _EDGES),
    (rb"SQLite format 3", "an SQLite database", _EDGES),
    (rb"\xe2\x9b\xbe gt", "graph-tool's binary format", _GRAPH),
    (rb"ARROW1|FEA1", "an Arrow or Feather file", "Save it as Parquet"),
    (rb"\$FL[23]@", "an SPSS file", _EDGES),
    (rb"<stata_dta>", "a Stata file", _EDGES),
    (rb"%PDF-", "a PDF document", _EDGES),
    (rb"nkbg00\d", "NetworKit's binary format", _GRAPH),
    (rb"DZV1|DGV1", "a Neo4j dump", "Load it with `coterie db load`"),
)
_TEXT = (
    (r"version https://git-lfs", "a Git LFS pointer, and not the data", "Fetch the file with `git lfs pull`"),
    (r"(?is)(<\?xml[^>]*>\s*)?<(!doctype html|html)\b", "a web page", "Download the raw file"),
    (r"(?s)(?=<).*?<gxl[\s>]", "GXL", _GRAPH),
    (r"(?s)(?=<).*?<rdf:RDF|(#[^\n]*+\s*+)*+(@prefix|@base|PREFIX) ", "RDF", "Save its triples as CSV"),
    (r"(#[^\n]*+\s*+)*+(<\w+:[^\s>]+>|_:\S+) <\w+:[^\s>]+> [^\n]+\.[ \t]*(\n|\Z)", "RDF", "Save its triples as CSV"),
    (r"(?s)(?=<).*?<PubmedArticleSet", "PubMed's XML", "Save the records in the format PubMed"),
    (r"<\?xml", "XML, but not GraphML, GEXF or XGMML", _GRAPH),
    (r"\(tlp\s", "Tulip's TLP", "Export the graph as GML"),
    (r"(#[^\n]*+\s*+)*+LEDA\.GRAPH", "LEDA's format", _GRAPH),
    (r">>(di)?(graph|sparse)6<<", "graph6", _GRAPH),
    (
        r"(?i)(:begin\s+)?(CREATE|MERGE) (\(\w*[:{]|CONSTRAINT|(RANGE )?INDEX)",
        "Cypher",
        "Run it, and import neo4j:LABEL",
    ),
    (r"From \S+ .*\d{4}\n([\w-]+: .*\n)", "a mailbox (mbox)", "Save its senders and recipients as CSV"),
    (r"Scopus\s+EXPORT DATE:", "Scopus's plain text", "Export the records as CSV"),
    (r'"?Item Title"?,"?Publication Title', "Springer's CSV, whose authors run together", "Export the records as RIS"),
    (r"Account address,", "Mastodon's list of accounts, which has no edges", "Crawl mastodon from it (--seeds-file)"),
    (r"%0 [A-Z][a-z]+.*\n%[A-Z] ", "EndNote's tagged format", "Export the records as RIS"),
    (r"(graph|flowchart) (TD|TB|LR|RL|BT);?\n", "a Mermaid diagram", _EDGES),
)
_SUFFIXES = {
    (".##h", ".##d"): ("UCINET's binary format", "Export it as DL"),
    (".g6", ".s6", ".d6"): ("graph6", _GRAPH),
    (".lgl",): ("LGL's format", _GRAPH),
    (".tgf",): ("the Trivial Graph Format", _GRAPH),
    (".pkl", ".pickle", ".gpickle"): _BINARY[0][1:],
    (".rds", ".rda", ".rdata"): _BINARY[1][1:],
}


class Foreign(InputError):
    """A file is of a format that is known and not read."""


def refuse_foreign(document: Document, by_suffix: bool) -> None:
    """Refuse a file whose content, or with ``by_suffix`` whose name, shows a format that is not read."""
    found = [(what, fix) for pattern, what, fix in _BINARY if re.match(pattern, document.data[:64])]
    found += [(what, fix) for pattern, what, fix in _TEXT if re.match(pattern, document.head)]
    found += [known for suffixes, known in _SUFFIXES.items() if by_suffix and document.suffix in suffixes]
    if found:
        raise Foreign(f"{document.path}: it is {found[0][0]}. Coterie does not read that. {found[0][1]}.")

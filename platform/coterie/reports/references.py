"""The publications behind the methods, to cite in a paper."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Reference(NamedTuple):
    """How a sentence cites a work, and the kind and fields of its BibTeX entry."""

    cited: str
    kind: str
    fields: dict[str, str]


def _article(cited: str, author: str, title: str, journal: str, **more: str) -> Reference:
    return Reference(
        cited, "article", {"author": author, "title": title, "journal": journal, "year": cited[-4:]} | more
    )


REFERENCES = {
    "mfc": Reference(
        "Blenn et al. 2012",
        "inproceedings",
        {
            "author": "Blenn, Norbert and Doerr, Christian and Van Kester, Bas and Van Mieghem, Piet",
            "title": "Crawling and Detecting Community Structure in Online Social Networks Using Local Information",
            "booktitle": "11th International Networking Conference (NETWORKING)",
            "year": "2012",
            "pages": "56--67",
            "doi": "10.1007/978-3-642-30045-5_5",
        },
    ),
    "leiden": _article(
        "Traag et al. 2019",
        "Traag, V. A. and Waltman, L. and van Eck, N. J.",
        "From {Louvain} to {Leiden}: guaranteeing well-connected communities",
        "Scientific Reports",
        volume="9",
        pages="5233",
        doi="10.1038/s41598-019-41695-z",
    ),
    "louvain": _article(
        "Blondel et al. 2008",
        "Blondel, V. D. and Guillaume, J.-L. and Lambiotte, R. and Lefebvre, E.",
        "Fast unfolding of communities in large networks",
        "J. Stat. Mech.",
        pages="P10008",
    ),
    "fast-greedy": _article(
        "Clauset et al. 2004",
        "Clauset, A. and Newman, M. E. J. and Moore, C.",
        "Finding community structure in very large networks",
        "Phys. Rev. E",
        volume="70",
        pages="066111",
    ),
    "walktrap": _article(
        "Pons and Latapy 2005",
        "Pons, Pascal and Latapy, Matthieu",
        "Computing communities in large networks using random walks",
        "arXiv:physics/0512106",
    ),
    "infomap": _article(
        "Rosvall and Bergstrom 2008",
        "Rosvall, M. and Bergstrom, C. T.",
        "Maps of random walks on complex networks reveal community structure",
        "PNAS",
        volume="105",
        pages="1118",
        doi="10.1073/pnas.0706851105",
    ),
    "lpa": _article(
        "Raghavan et al. 2007",
        "Raghavan, U. N. and Albert, R. and Kumara, S.",
        "Near linear time algorithm to detect community structures in large-scale networks",
        "Phys. Rev. E",
        volume="76",
        pages="036106",
    ),
    "girvan-newman": _article(
        "Girvan and Newman 2002",
        "Girvan, M. and Newman, M. E. J.",
        "Community structure in social and biological networks",
        "PNAS",
        volume="99",
        pages="7821--7826",
    ),
    "spinglass": _article(
        "Reichardt and Bornholdt 2006",
        "Reichardt, J. and Bornholdt, S.",
        "Statistical mechanics of community detection",
        "Phys. Rev. E",
        volume="74",
        pages="016110",
    ),
    "opentsne": _article(
        "Poličar et al. 2024",
        r"Poli{\v c}ar, Pavlin G. and Stra{\v z}ar, Martin and Zupan, Bla{\v z}",
        "{openTSNE}: A Modular {Python} Library for {t-SNE} Dimensionality Reduction and Embedding",
        "Journal of Statistical Software",
        volume="109",
        number="3",
        pages="1--30",
        doi="10.18637/jss.v109.i03",
    ),
}
"""By the name of the strategy, detector or library."""


def bibtex(methods: Iterable[str], version: str) -> str:
    """Return the entries for Coterie and for those of ``methods`` that have one."""
    own = Reference("", "misc", {"title": "{Coterie}", "note": f"Software, version {version}"})
    entries = {"coterie": own} | {name: REFERENCES[name] for name in methods if name in REFERENCES}
    return "\n\n".join(
        f"@{kind}{{{name},\n" + ",\n".join(f"  {key} = {{{value}}}" for key, value in fields.items()) + "\n}"
        for name, (_, kind, fields) in entries.items()
    )

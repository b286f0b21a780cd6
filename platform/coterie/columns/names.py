"""What the name of a column says about it."""

from __future__ import annotations

import re
from collections.abc import Sequence

_SPELLINGS = {
    "source": "source src from start head sender follower citing origin parent caller orig von quelle origen "
    "subject subj",
    "target": "target tgt trg dst dest destination to end tail receiver recipient followed followee following cited "
    "child callee friend neighbor neighbour nach ziel destino cible object obj",
    "weight": "weight weights wt w value strength count frequency freq score capacity gewicht poids peso",
    "time": "time timestamp ts datetime date unixtime epoch t created createdat sentat when day year",
    "direction": "type direction directed",
    "relation": "relation relationship predicate interaction rel type layer ignore",
    "id": "id node vertex name member user",
    "group": "group community cluster class partition membership modularityclass category department faction club "
    "module block groundtruth gt",
}
_ROLES = {role: words.split() for role, words in _SPELLINGS.items()}
_NOUNS = re.compile(
    r"(id|node|vertex|name|user|person|author|actor|paper|page|gene|protein|character|member|account|ego|alter|item|"
    r"label|word|team|player|company|country|city|coauthor|contact|movie|product|customer|url)s?"
)
_PEOPLE = re.compile(r"(user|person|people|author|actor|member|player|customer|student|director|employee)s?")
_THINGS = re.compile(
    r"(paper|article|publication|book|movie|film|item|product|event|course|project|venue|conference|company|board|"
    r"committee|organi[sz]ation|team|club|group|tag)s?"
)
_TRAITS = re.compile(
    r"age|gender|sex|height|income|salary|population|lat(itude)?|lon(gitude)?|lng|colou?r|(in|out)?degree|pagerank|"
    r"(betweenness|closeness|eigenvector)?centrality|betweenness|closeness|modularityclass"
)
_FILLER = re.compile(r"(?<=.)(node|vertex|user)?(id|name|label)?$")
_ROW_NAMES = re.compile(r"(?i)|unnamed: ?\d+(\.\d+)?|\.\.\.\d+|row[._ ]?names?|level_\d|__index_level_\d+__")
_COUNTER = re.compile(r"x\d?|index|idx|id|no|nr|row(id|no|num|number)?|suid|edge(id|no)?|linkid|key")
_TYPED = re.compile(
    r"(?i)(.*?):(id|start_id|end_id|label|type|ignore|int|long|float|double|boolean|byte|short|char|string|point|date|"
    r"localtime|time|localdatetime|datetime|duration)(\[\])?(?:\((.*)\))?(?:\{.*\})?"
)
TRIPLES = (["s", "p", "o"], ["h", "r", "t"])
_LETTERS = (["a", "b"], ["u", "v"], ["i", "j"], ["x", "y"], ["ego", "alter"], ["bait", "prey"], ["v1", "v2"])


def declared(name: str) -> tuple[str, str, str]:
    """Split a heading of neo4j-admin into its name, type and id space. Any other heading has only a name.

    >>> declared("age:int"), declared(":START_ID(Singer)"), declared("a:b")
    (('age', 'int', ''), ('', 'start_id', 'Singer'), ('a:b', '', ''))
    """
    found = _TYPED.fullmatch(name) if ":" in name and len(name) < 500 else None
    return (found[1], found[2].lower() + (found[3] or ""), found[4] or "") if found else (name, "", "")


def spelled(name: str) -> str:
    """Reduce a column's name to its letters and digits, without a unit in brackets or a declared type.

    >>> spelled(" Weight (kg)"), spelled(":START_ID"), spelled("weight:float")
    ('weight', 'startid', 'weight')
    """
    own, kind, _ = declared(name)
    name = kind if kind in ("id", "start_id", "end_id", "type", "ignore") else "labels" if kind == "label" else own
    return re.sub(r"[\W_]", "", re.sub(r"(?<=.)[(\[].*", "", name[:100].lower()))


def stem(name: str) -> str:
    """Return the noun in a name such as ``author_id``."""
    return _FILLER.sub("", spelled(name), count=1)


def find(names: Sequence[str] | None, role: str, taken: Sequence[int | None] = ()) -> int | None:
    """Return the column that plays ``role``. Earlier spellings win, and exact ones over ``source_id`` and its like."""
    kind = {"id": "id", "source": "start_id", "target": "end_id"}.get(role)
    for at, name in enumerate(names or ()):
        if declared(name)[1] == kind and at not in taken:
            return at
    exact = [spelled(name) for name in names or ()]
    loose = [_FILLER.sub("", name, count=1) for name in exact]
    inner = [re.sub(r"^(id|node|edge|link)(?=...|to)", "", name) for name in exact]
    for word in _ROLES[role]:
        for spellings in (exact, loose, inner):
            for at, name in enumerate(spellings):
                if name == word and at not in taken:
                    return at
    return None


def plays(name: str, *roles: str) -> bool:
    """Say whether a name is that of one of the roles."""
    return any(find([name], role) is not None for role in roles)


def is_trait(name: str) -> bool:
    """Say whether a heading names something that a node has, and never a node."""
    return bool(_TRAITS.fullmatch(spelled(name)))


def is_noun(name: str) -> bool:
    """Say whether a name is a word for a kind of node."""
    return any(words.fullmatch(stem(name)) for words in (_NOUNS, _PEOPLE, _THINGS))


def is_known(name: str) -> bool:
    """Say whether a name is one that headers commonly use."""
    return bool(_NOUNS.fullmatch(stem(name))) or is_trait(name) or plays(name, *_ROLES.keys() - {"relation"})


def is_row_names(name: str) -> bool:
    """Recognise the headings that R and pandas give to row names, which include none."""
    return bool(_ROW_NAMES.fullmatch(name))


def is_counter(name: str) -> bool:
    """Recognise a heading that often, but not always, stands above the numbers of the rows."""
    return bool(_COUNTER.fullmatch(spelled(name)))


def is_numbering(names: Sequence[str]) -> bool:
    """Recognise the names that columns get when nobody names them.

    >>> is_numbering(["0", "1"]), is_numbering(["V1", "V2"]), is_numbering(["1", "3"])
    (True, True, False)
    """
    folded = [name.lower() for name in names]
    starts = [(prefix, first) for prefix in ("", "v", "x") for first in (0, 1)]
    return any(all(name == f"{prefix}{at}" for at, name in enumerate(folded, first)) for prefix, first in starts)


def names_both_ends(row: Sequence[str]) -> bool:
    """Say whether ``row`` names a source and a target column."""
    if len(row) >= 1000:
        return False
    words = [cell.lower() for cell in row]
    if words in TRIPLES or {"vertex 1", "vertex 2"} <= {*words}:
        return True
    return find(row, "source") is not None and find(row, "target") is not None


def numbered_pair(names: Sequence[str]) -> tuple[int, int, str] | None:
    """Return the columns of a pair such as ``gene_a`` and ``gene_b``, and their common stem."""
    words = [spelled(name) for name in names[:50]]
    for at, word in enumerate(words):
        for one, two in ("12", "ab", "xy"):
            for common, partner in ((word[:-1], word[:-1] + two), (word[:-3], f"{word[:-3]}{two}id")):
                if len(common) > 1 and word in (common + one, f"{common}{one}id") and partner in words:
                    return at, words.index(partner), common
    return None


def lettered_pair(names: Sequence[str]) -> tuple[int, int] | None:
    """Return neighbouring columns such as ``u`` and ``v``, whose names hint that they belong together."""
    words = [spelled(name) for name in names[:50]]
    return next(((at, at + 1) for at in range(len(words)) if words[at : at + 2] in _LETTERS), None)


def two_kinds(first: str, second: str) -> bool:
    """Say whether two headings name different kinds of node: two id spaces, or people and things.

    >>> two_kinds("paper_id", "author_id"), two_kinds("user", "friend")
    (True, False)
    """
    if declared(first)[1] and declared(second)[1]:
        return declared(first)[2] != declared(second)[2]
    return any(_PEOPLE.fullmatch(stem(a)) and _THINGS.fullmatch(stem(b)) for a, b in ((first, second), (second, first)))


def matched(above: Sequence[str], beside: Sequence[str]) -> list[str]:
    """Return a matrix's column names as its row names spell them, where R or a change of case has mangled them.

    >>> matched(["X11", "Ada.Moss"], ["Ada Moss", "11"])
    ['11', 'Ada Moss']
    """

    def mangled(name: str) -> str:
        return re.sub(r"[\W_]", ".", name.casefold())

    def fits(name: str, own: str) -> bool:
        return bool(re.fullmatch(rf"x?{re.escape(mangled(own))}(\.\d+)?", mangled(name)))

    if {*above} == {*beside}:
        return list(above)
    if len(above) == len(beside) and all(map(fits, above, beside)):
        return list(beside)
    known = {mangled(name): name for name in beside}
    if len(known) < len(beside):
        return list(above)
    known = {f"x{key}": name for key, name in known.items() if not key[:1].isalpha()} | known
    return [known.get(mangled(name), name) for name in above]

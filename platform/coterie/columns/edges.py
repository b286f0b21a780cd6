"""Choose the columns of an edge's ends and weight. A reading needs evidence, and of two good ones neither is taken."""

from __future__ import annotations

import re
from itertools import combinations
from typing import Any

import pyarrow.compute as pc

from coterie._util.text import listed, quoted
from coterie.columns import TwoReadings, Unclear, values, wide
from coterie.columns import names as words
from coterie.columns.values import Columns

Pair = tuple[int, int]

_NO_WEIGHT = re.compile(
    r"(?i)time|date|year|month|week|day|hour|stamp|step|round|period|wave|since|id$|key|index|label|layer|kind|sign"
)
_JUDGED_COLUMNS = 30
_JUDGED_ROWS = 100_000
_FEW_ROWS = 10
"""In a shorter table, columns of numbers share values by chance."""


def choose_ends(table: Columns, source: int | None = None, target: int | None = None) -> Pair:
    """Return the source and target columns. Those that are given stay, and names count before values."""
    if source is not None and target is not None:
        return source, target
    ends = _likely_ends(table, source, target)
    for at in {*ends} - {source, target}:
        if _holds_no_nodes(table, at):
            raise Unclear(
                f"it lacks a column of nodes, as {table.title(at)} holds weights or times. Add the other end of each "
                "edge, or name the ends (source_column, target_column)."
            )
        if table.names and at < len(table.names) and words.is_trait(table.names[at]):
            raise Unclear(
                f"it looks like a table of nodes, as {table.title(at)} describes one. Give it as --nodes beside the "
                "edges, or name the ends (source_column, target_column)."
            )
    return ends


def _holds_no_nodes(table: Columns, at: int) -> bool:
    name = table.names[at] if table.names and at < len(table.names) else ""
    # A single letter, such as t or w, may stand for anything.
    if len(name) < 2 or not words.plays(name, "weight", "time"):
        return False
    return values.all_match(table.column(at), f"{values.NUMERIC}|{values.DATE}")


def _likely_ends(table: Columns, source: int | None, target: int | None) -> Pair:
    names, given = table.names or (), source is not None or target is not None
    source = words.find(names, "source", [target]) if source is None else source
    target = words.find(names, "target", [source]) if target is None else target
    if table.width <= 2:
        if not given and names and words.is_row_names(names[0]) and values.is_running(table.column(0)):
            fix = "If they are nodes, say source_column=1 and target_column=2."
            raise Unclear(f"its first column numbers the rows, which leaves one column of ids. {fix}")
        return (1, 0) if source == 1 or target == 0 else (0, 1)
    if not given and [name.lower() for name in names] in words.TRIPLES:
        return 0, 2
    judge = _Judge(table)
    if source is not None and target is not None:
        if given or not judge.is_period(source, target):
            return source, target
        source = target = None
    if not given and (pair := words.numbered_pair(names)):
        return pair[:2]
    if given or not wide.is_wide(table):
        return judge.ends(source, target, given)
    return wide.evident_ends(table, lambda: judge.ends(source, target, given))


def choose_weight(table: Columns, ends: Pair, of_records: bool = False) -> int | None:
    """Return the column called weight or the like, or else the only other one if it could hold nothing else.

    In a table ``of_records``, a count or a score is the record's own, so only the very word counts.
    """
    names = table.names or ()
    if of_records:
        return next((at for at, name in enumerate(names) if words.spelled(name) == "weight"), None)
    at = words.find(names, "weight", ends)
    others = [other for other in range(len(names)) if other not in ends and not _is_index(table, other, ends)]
    if at is not None or len(others) != 1 or not len(table):
        return at
    name = names[others[0]]
    if _NO_WEIGHT.search(name) or words.plays(name, "time", "direction", "group", "relation"):
        return None
    if others[0] < min(ends) and not values.holds_fractions(table.column(others[0])) and words.is_counter(name):
        return None
    return others[0] if not values.holds_times(table, others[0]) and (table.numbers(others[0]) > 0).all() else None


def _is_index(table: Columns, at: int, ends: Pair) -> bool:
    return words.is_row_names((table.names or ())[at]) or (at < min(ends) and values.is_running(table.column(at)))


class _Judge:
    """Weighs the values of a table whose names do not settle its ends."""

    def __init__(self, table: Columns) -> None:
        self.table, self.rows = table, min(len(table), _JUDGED_ROWS)
        self.places = range(min(table.width, _JUDGED_COLUMNS))
        self._columns: dict[int, Any] = {}

    def ends(self, source: int | None, target: int | None, given: bool) -> Pair:
        named = [at for at in (source, target) if at is not None]
        able = self._candidates(named)
        if not named and (pair := words.lettered_pair(self.table.names or ())) and {*pair} <= {*able}:
            before = able[: able.index(pair[0])]
            if not before or (self._sharing(pair) and all(self._is_aside(at) for at in before)):
                return pair if len(able) < 3 or self._is_numeric(able[2]) else self._weigh(pair, able)
        if not named:
            self._refuse_node_table(able)
        while len(able) > 2 and not named and self._counts_rows(able):
            able = able[1:]
        free = [at for at in able if at not in named]
        if named:
            partner = max(free, key=lambda at: not self._is_numeric(at) and self._sharing((at, named[0])) > 0)
            usual = (partner, named[0]) if source is None else (named[0], partner)
        else:
            usual = free[0], free[1]
        return usual if given or not self.rows else self._weigh(usual, able)

    def is_period(self, source: int, target: int) -> bool:
        """Say whether columns such as from and to hold dates, beside two others that could be the ends."""
        if not {words.spelled(self._name(at)) for at in (source, target)} <= {"from", "to", "start", "end"}:
            return False
        others = [at for at in self.places if at not in (source, target) and not self._is_ruled_out(at)]
        return len(others) > 1 and all(values.holds_dates(self._column(at)) for at in (source, target))

    def _candidates(self, named: list[int]) -> list[int]:
        """Return the columns that may hold ids. Where fewer than two are beyond doubt, the first others come back."""
        able = [at for at in self.places if at in named or not self._is_ruled_out(at)]
        doubted = sorted((at for at in self.places if at not in able), key=self._is_named_otherwise)
        able = sorted({*able, *named, *doubted[: max(0, 2 - len(able))]})
        undated = [at for at in able if at in named or not values.holds_dates(self._column(at))]
        if len(undated) > 1 and (not self._sharing((able[0], able[1])) or len(undated) == len(able) - 1):
            # Ids may look like years, so a year gives way only to columns that look like ends.
            if self._sharing((undated[0], undated[1])) > self._sharing((able[0], able[1])):
                return undated
            if not any(map(self._is_numeric, undated[:2])):
                return undated
        return able

    def _is_named_otherwise(self, at: int) -> bool:
        name = self._name(at)
        if not self.table.names:
            return False
        return words.is_row_names(name) or words.plays(name, "weight", "time", "direction", "relation")

    def _is_ruled_out(self, at: int) -> bool:
        column = self._column(at)
        if self._is_named_otherwise(at) or values.all_match(column, values.DATE):
            return True
        if at < 2 and self._sharing((0, 1)):
            return False
        return values.holds_fractions(column) or 2 * int(values.matching(column, "^$").sum()) > self.rows

    def _counts_rows(self, able: list[int]) -> bool:
        """Say whether the first candidate numbers the rows. If it may be a node as well, refuse."""
        first, with_it, without = self._column(able[0]), (able[0], able[1]), (able[1], able[2])
        counter = bool(self.table.names) and words.is_counter(self._name(able[0]))
        if not (values.is_running(first) or (counter and values.distinct(first) == self.rows)):
            return False
        ours, theirs = self._sharing(with_it), self._sharing(without)
        if not self._is_numeric(able[2]):
            return not ours and (counter or theirs > 0 or not words.is_noun(self._name(able[0])))
        if counter and (theirs or words.is_noun(self._name(able[2])) or not words.plays(self._name(able[0]), "id")):
            return bool(theirs or not ours or words.is_noun(self._name(able[2])))
        if all(words.is_noun(self._name(at)) for at in without):
            return not words.is_noun(self._name(able[0]))
        if not theirs or not ours:
            return bool(theirs) and (self.rows >= 3 or not self._is_numeric(able[1]))
        loops = pc.any(pc.equal(first, self._column(able[1]))).as_py()
        unknown = bool(self.table.names) and not words.is_noun(self._name(able[0]))
        if unknown and (loops or (theirs > ours and self.rows >= _FEW_ROWS)):
            return True
        if (self.rows >= _FEW_ROWS and 2 * theirs >= ours) or (self.rows > 3 and loops) or (unknown and theirs > ours):
            raise self._either(with_it, without)
        return False

    def _weigh(self, usual: Pair, able: list[int]) -> Pair:
        """Return the pair that comes first, unless the values speak for another."""
        own, nouns = self._sharing(usual), all(words.is_noun(self._name(at)) for at in usual)
        if not nouns and self._is_block(usual):
            raise Unclear(
                "its first columns hold measurements, not ids. If it is a matrix, leave only numbers beside its names, "
                "and say --two-mode if it links two kinds of node. Else name the ends (source_column, target_column)."
            )
        scores = {pair: self._sharing(pair) for pair in combinations(able[:12], 2) if {*pair} != {*usual}}
        numeric = {pair for pair in scores if self._is_numeric(pair[0]) or self._is_numeric(pair[1])}
        rivals = sorted((pair for pair in scores if scores[pair] and pair not in numeric), key=lambda p: -scores[p])
        if rivals and own:
            for rival in rivals:
                if {*rival} & {*usual} and scores[rival] >= own and not (nouns and scores[rival] == own):
                    raise self._either(usual, rival)
            return usual
        if rivals:
            best = rivals[0]
            if len(rivals) > 1 and 2 * scores[rivals[1]] > scores[best]:
                raise self._either(best, rivals[1])
            if {*best} & {*usual} or all(map(self._is_aside, usual)):
                if nouns and not all(self._is_aside(at) for at in usual if at not in best):
                    raise self._either(usual, best)
                return best
            if not nouns:
                raise self._either(usual, best)
        if nouns:
            return usual
        best = min(numeric, key=lambda pair: (-scores[pair], pair), default=usual)
        if best != usual and scores[best] and self._numbers_speak_for(best, usual):
            return best
        return usual if own else self._past_relation(usual, able)

    def _is_block(self, usual: Pair) -> bool:
        """Say whether two columns are part of a block of numbers, which something has kept from being a matrix."""
        if not all(map(self._is_numeric, usual)):
            return False
        fractions = [values.holds_fractions(self._column(at)) for at in usual]
        if all(fractions) and not self._sharing(usual):
            return True
        names = self.table.names or ()
        if sum(map(self._is_numeric, self.places)) < 3 or words.lettered_pair(names) or not names:
            return False
        ties = self.rows > 2 and all(values.all_match(self._column(at), "^[01]$") for at in usual)
        return ties or any(words.is_row_names(self._name(at)) and not self._is_numeric(at) for at in self.places)

    def _numbers_speak_for(self, rival: Pair, usual: Pair) -> bool:
        """Weigh a pair of numbers that share ids. Small counts share ids by chance, so it takes more to win."""
        score, own = self._sharing(rival), self._sharing(usual)
        if not own and all(map(self._is_numeric, rival)):
            many = score >= 0.5 and values.distinct(self._column(rival[1])) > 2 * _FEW_ROWS
            varies = values.distinct(self._column(usual[0])) > 1
            if rival[0] == usual[1] and not self._is_numeric(usual[0]) and score >= 0.3:
                return True
            if rival[0] == usual[1] and varies and (many or values.holds_times(self.table, usual[0])):
                return True
            word = not self._is_numeric(usual[1]) and values.distinct(self._column(usual[1])) < self.rows
            if rival[0] == usual[0] and word and score >= 0.3:
                return True
        if self.rows >= _FEW_ROWS and score >= 0.3 and score > 3 * own:
            raise self._either(usual, rival)
        return False

    def _past_relation(self, usual: Pair, able: list[int]) -> Pair:
        """Step over a second column that repeats a few words, in a table in which no columns share ids."""
        third = next((at for at in able if at > usual[1] and at not in usual), None)
        if third is None or self.rows < 2 or usual[0] > usual[1] or words.plays(self._name(usual[1]), "target"):
            return usual
        middle, last = (values.distinct(self._column(at)) for at in (usual[1], third))
        if self._is_numeric(third):
            if middle == 1 < last and self._is_numeric(usual[0]) and not self._is_numeric(usual[1]):
                raise self._either(usual, (usual[0], third))
        elif middle == 1 < last:
            return usual[0], third
        elif middle < last and 2 * middle <= self.rows:
            raise self._either(usual, (usual[0], third))
        return usual

    def _refuse_node_table(self, able: list[int]) -> None:
        """Refuse a table that starts with distinct ids or names, in which nothing else looks like a node."""
        first = words.spelled(self._name(able[0]))
        if first not in ("id", "nodeid", "name") or not 2 < self.rows == values.distinct(self._column(able[0])):
            return
        nouns = [at for at in able if words.is_noun(self._name(at)) and not words.plays(self._name(at), "id")]
        if len(nouns) < 1 + (first != "name") and not any(map(self._sharing, combinations(able[:12], 2))):
            raise Unclear(
                "it looks like a table of nodes, as no two columns share ids. Give it as --nodes beside the edges, or "
                "name the ends (source_column, target_column)."
            )

    def _either(self, *readings: Pair) -> Unclear:
        def shown(pair: Pair) -> str:
            rows = zip(*(self._column(at)[:2].to_pylist() for at in pair), strict=True)
            edges = listed(f"{quoted(tail, 20)} - {quoted(head, 20)}" for tail, head in rows)
            titles = " to ".join(map(self.table.title, pair))
            return f"from {titles} ({edges}, ...) with source_column={pair[0] + 1} target_column={pair[1] + 1}"

        return TwoReadings(f"the edges can be read in two ways. Choose one: {'; or '.join(map(shown, readings))}.")

    def _is_aside(self, at: int) -> bool:
        """Say whether a column says the same in every row, or something else in each."""
        return values.distinct(self._column(at)) in (1, self.rows)

    def _is_numeric(self, at: int) -> bool:
        return values.all_match(self._column(at), f"{values.NUMERIC}|{values.MISSING}")

    def _sharing(self, pair: Pair) -> float:
        return values.sharing(self._column(pair[0]), self._column(pair[1]))

    def _name(self, at: int) -> str:
        names = self.table.names or ()
        return names[at] if at < len(names) else ""

    def _column(self, at: int) -> Any:
        if at not in self._columns:
            self._columns[at] = self.table.column(at)[: self.rows]
        return self._columns[at]

import datetime

import numpy as np
import pytest

from coterie.conditions import Condition
from coterie.errors import UsageError

PAPER = {
    "year": np.int64(2020),
    "pages": "12",
    "id": "109876543210987651",
    "lang": "en",
    "topics": ["graphs", "crawling"],
    "title": "Größe zählt",
    "open": True,
    "born": datetime.date(2020, 5, 1),
    "dc:type": "article",
    "rank": float("nan"),
}


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("year >= 2015 and lang == 'en'", True),
        ("2000 < year <= 2019", False),
        ("pages > 9 and year == '2020' and year > -1.5", True),
        ("lang not in ('de', 'fr') and 'graphs' in topics and 'GRÖSSE' in title", True),
        ("open and open == true and not year < 0", True),
        ("born >= '2020-01-01' and attribute('dc:type') != 'book'", True),
        ("venue is null and rank == None and year is not null", True),
        ("venue == 'x'", None),
        ("not venue == 'x'", None),
        ("venue not in ['x']", None),
        ("lang > 5", None),
        ("id == 109876543210987651 and id != 109876543210987648", True),
        ("venue == 'x' or year > 0", True),
        ("venue == 'x' and year < 0", False),
    ],
)
def test_a_condition_is_true_false_or_unknown(text, truth):
    assert Condition(text).holds(PAPER.get) is truth


def test_a_value_that_may_yet_come_is_not_null():
    assert Condition("venue is not null").holds({}.get, complete=False) is None


@pytest.mark.parametrize(
    "text",
    [
        "year = 2015",
        "open('notes.txt')",
        "lang.upper() == 'EN'",
        "year + 1 > 2",
        "[x for x in topics]",
        "year is 5",
        "1 < 2",
        "year > 1) or (lang",
        "not " * 990 + "year",
        "(" * 500 + "year" + ")" * 500,
        "year\0",
    ],
    ids=lambda text: repr(text[:20]),
)
def test_anything_else_is_refused(text):
    with pytest.raises(UsageError, match="condition"):
        Condition(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("year > 2000 AND lang IS NULL", True),
        ("NOT (year > 2000) OR word IS NOT NULL", True),
        ("NOT (year > 2000)", False),
        ("word IN ['this AND that'] And year NOT IN [1]", True),
        ("OR > 1 and year > 1", True),
    ],
)
def test_keywords_may_be_in_capitals(text, expected):
    assert Condition(text).holds({"year": 2020, "word": "this AND that", "OR": 2}.get) is expected

"""The quick way to split quoted lines gives what the thorough way does."""

import pyarrow as pa
from hypothesis import given, settings
from hypothesis import strategies as st

from coterie.formats.tables.splitting import _quotes_are_needless, _split_quoted

CELLS = st.text('ab é",;\t|', max_size=3).flatmap(lambda text: st.sampled_from([text, f'"{text}"']))


@settings(max_examples=300)
@given(st.lists(CELLS, min_size=1, max_size=3), st.sampled_from(",;\t|"))
def test_needless_quotes_can_be_dropped(cells, delimiter):
    line = delimiter.join(cells)
    if _quotes_are_needless(pa.array([line]), delimiter):
        assert _split_quoted(None, [line], [0], delimiter)[0] == [line.replace('"', "").split(delimiter)]


def test_the_quotes_that_r_writes_are_needless_until_one_guards_something():
    assert _quotes_are_needless(pa.array(['"from","to",""', '"Ann Lee","Bo",2']), ",")
    for line in ('"Lee, Ann","Bo"', '"Ann ""A"" Lee",Bo', '" Ann",Bo', '"Ann'):
        assert not _quotes_are_needless(pa.array([line]), ",")

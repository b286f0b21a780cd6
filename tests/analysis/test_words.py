"""The splitting of text into words."""

import pytest

from coterie.analysis.text.words import words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Deep_learning, a 3D-model of 2024!", ["deep", "learning", "3d", "model", "of"]),
        ("Cafe\u0301 CAFÉ \uff43\uff41\uff46é", ["café"] * 3),
        ("İstanbul ΟΔΟΣ οδος Москва", ["istanbul", "οδοσ", "οδοσ", "москва"]),
        ("தமிழ் மொழி", ["தமிழ்", "மொழி"]),
        ("كِتَاب كتاب", ["كتاب"] * 2),
        ("東京大学のAI、猫", ["東京", "京大", "大学", "学の", "ai", "猫"]),
        ("กินข้าว", ["กิน", "นข้", "ข้า", "าว"]),
        ("책 읽기", ["책", "읽기"]),
        ('<a href="x">Birds</a> &amp; bees https://example.org/a?b=1 #moss', ["birds", "bees", "moss"]),
        (["one", ["two"], 3], ["one", "two"]),
        (float("nan"), []),
    ],
)
def test_words(text, expected):
    assert words(text) == expected

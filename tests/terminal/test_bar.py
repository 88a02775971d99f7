import re

from hypothesis import given, strategies as st
from wcwidth import wcswidth

from imesys import View
from imesys.terminal import bar


def shown(view, width):
    row = bar.to_bytes(bar.composing_bar(view, width), width).decode()
    return re.sub("\x1b\\[[0-9;]*m", "", row)


def test_the_row():
    view = View(preedit="pegn you", caret=2, candidates=("朋友", "碰"), correction="peng you")
    assert shown(view, 79) == " 中  pe|gn you (peng you)  1 朋友  2 碰 "


def test_long_input_keeps_its_end():
    view = View(preedit="a " * 40 + "z", caret=81, candidates=("啊" * 40 + "在",))
    assert re.fullmatch(r" 中  \.\.[a ]+z  1 \.\.啊+在 ", shown(view, 50))


TEXT = st.text("a 好𰻝\x1b\x9b\n\u202e", min_size=1, max_size=30)


@given(TEXT, st.lists(TEXT, min_size=1, max_size=7), TEXT | st.just(""), st.integers(1, 90))
def test_the_row_fits_and_holds_no_control_character(preedit, candidates, message, width):
    row = shown(View(preedit=preedit, candidates=tuple(candidates), message=message), width)
    assert row.isprintable()
    assert wcswidth(row) <= width

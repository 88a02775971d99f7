import re

import pytest
from hypothesis import given, strategies as st

from imesys.terminal.wrapper.screen import Screen


def test_ordinary_output_is_untouched():
    data = "\x1b[1;31m红\x1b[m\x1b[3;4H\x1b[K\x1b]0;title\x07\x1b[?25l\x1b[?1r\r\n".encode()
    assert Screen(24).filter(data) == data


@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        (b"\x1b[r", b"\x1b[1;23r"),
        (b"\x1b[5;99r", b"\x1b[5;23r"),
        (b"\x1b[;9r", b"\x1b[1;9r"),
        (b"\x1b[999;999H", b"\x1b[23;999H"),
        (b"\x1b[24d", b"\x1b[23d"),
    ],
)
def test_the_bottom_row_is_out_of_reach_however_the_output_is_split(sent, shown):
    screen = Screen(24)
    assert b"".join(screen.filter(bytes([byte])) for byte in sent) == shown


@pytest.mark.parametrize(
    "whole", ["好".encode(), "𰻝".encode(), b"\x1b]0;a\x07", b"\x1bPq#0\x1b\\"]
)
def test_the_bar_is_never_drawn_inside_a_character_or_a_string(whole):
    screen, shown = Screen(24), b""
    for byte in whole:
        shown += screen.filter(bytes([byte]))
        assert screen.can_draw == (shown in (b"", whole))


def test_only_our_own_cursor_reports_are_kept_from_the_program():
    screen = Screen(24)
    assert screen.filter(b"\x1b[6n\x1b7\x1b[6n").count(b"\x1b[6n") == 3
    assert not screen.can_draw
    replies = [screen.filter_report(b"\x1b[%d;5R" % row) for row in (1, 2, 3, 4)]
    assert replies == [b"\x1b[1;5R", b"", b"\x1b[3;5R", b"\x1b[4;5R"]
    assert screen.can_draw
    screen.draw(b"bar", paste_marks=False)
    assert b"\x1b[2;5H" in screen.filter(b"\x1b8")


@pytest.mark.parametrize(
    ("sent", "given"),
    [
        (b"8;24;80", b"8;23;80"),
        (b"4;480;800", b"4;460;800"),
        (b"48;24;80;480;800", b"48;23;80;460;800"),
        (b"6;20;10", b"6;20;10"),  # the size of a cell
    ],
)
def test_a_size_report_leaves_out_the_bar(sent, given):
    assert Screen(24).filter_report(b"\x1b[%st" % sent) == b"\x1b[%st" % given


@pytest.mark.parametrize(
    ("left_on", "undone"),
    [
        ("?1016h ?2031h", "?1016l ?2031l"),
        (">1u >3u <u", "<1u"),
        ("=5u", "=0u"),
        ("=5;1u =4;3u =1;3u", ""),
        (">1u =8;2u", "<1u"),
        (">1u ?1049h >3u >3u", "<2u ?1049l <1u"),
        ("?1049h =1u ?1049l", "?1049h =0u ?1049l"),
        (">1u ?1049h <u ?1049l", "<1u"),
    ],
)
def test_modes_and_each_screens_keyboard_flags_are_undone(left_on, undone):
    screen = Screen(24)
    screen.filter("".join(f"\x1b[{sequence}" for sequence in left_on.split()).encode())
    assert screen.modes.undo().decode().split("\x1b[")[1:] == undone.split()


def test_the_bar_is_drawn_again_only_when_changed_or_erased():
    screen = Screen(24)
    assert b"bar" in screen.draw(b"bar", paste_marks=False)
    screen.filter(b"text\r\n")
    assert screen.draw(b"bar", paste_marks=False) == b""
    screen.filter(b"\x1b[J")
    assert b"bar" in screen.draw(b"bar", paste_marks=False)


def test_a_window_of_two_rows_has_no_bar():
    screen = Screen(2)
    assert (screen.rows, screen.draw(b"bar", paste_marks=False)) == (2, b"")


PARTS = [
    b"\x1b[",
    b"\x1b[",
    b"\x1b",
    b"1049",
    b"99",
    b"6n",
    *(bytes([b]) for b in b"?;<=>!2478crJHhlpsum]"),
]


@given(st.lists(st.lists(st.sampled_from(PARTS)).map(b"".join)))
def test_no_output_sets_a_region_that_holds_the_bar(reads):
    screen = Screen(24)
    shown = b"".join(screen.filter(data) + screen.draw(b"", paste_marks=True) for data in reads)
    assert all(int(row) <= 23 for row in re.findall(rb"\x1b\[\d*;(\d{1,9})r", shown))
    assert b"\x1b[r" in screen.release()


@given(st.lists(st.binary(max_size=6) | st.sampled_from(PARTS)).map(b"".join), st.integers(1, 5))
def test_no_output_is_hoarded_or_loses_its_text(noise, size):
    screen, data = Screen(24), noise + b"9" * 80 + "\n好".encode()
    shown = b"".join(screen.filter(data[i : i + size]) for i in range(0, len(data), size))
    assert shown.endswith(b"9" * 80 + "\n好".encode())

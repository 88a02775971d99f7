import pytest
from hypothesis import given, strategies as st

from imesys.terminal.keyboard import PASTE_MARK, REPORT, TEXT, TYPED, Keyboard, sequences

NAMES = {
    b"\0": "ctrl+space",
    b"\r": "enter",
    b"\x7f": "backspace",
    b"\x0b": "ctrl+k",
    b"\x1d": "ctrl+]",
    b"\x1bb": "alt+b",
    b"\x1b[A": "up",
    b"\x1bOD": "left",
    b"\x1b[1;5D": "ctrl+left",
    b"\x1b[4~": "end",
    b"\x1b[3;2~": "shift+delete",
    b"\x1b[Z": "shift+tab",
    b"\x1bOQ": "f2",
    b"\x1b[12~": "f2",
    b"\x1b[[B": "f2",
    b"\x1b[27;5;32~": "ctrl+space",
    b"\x1b[27;2;63~": "?",
    b"\x1b[32;5u": "ctrl+space",
    b"\x1b[32;133u": "ctrl+space",  # with Num Lock on
    b"\x1b[27u": "escape",
    b"\x1b[27;5;91~": "escape",
    b"\x1b[91;5u": "escape",
    b"\x1b[27;5;99~": "ctrl+c",
    b"\x1bOM": "enter",
    b"\x1bOr": "2",
    b"\x1bOm": "-",
    b"\x1b[57414u": "enter",
    b"\x1b[57401;129u": "2",
    b"\x1b[57409u": ".",
    b"\x1b[57422u": "pagedown",
    b"\x1b[57426;5u": "ctrl+delete",
    b"\x1b[97u": "a",
    b"\x1b[97;2u": "A",
    b"\x1b[47:63;2u": "?",
    b"\x1b[47;2;63u": "?",
    b"\x1b[32;5:3u": REPORT,  # a release
    b"\x1b[57441;2u": REPORT,  # Shift itself
    b"\x1b[?1u": REPORT,
    b"\x1b[1;5R": REPORT,
    b"\x1b[<0;3;4M": REPORT,
    b"\x1b[M a\xff": REPORT,
    b"\x1b[?2026;2$y": REPORT,
    b"\x1b[I": REPORT,
}
STRINGS = [b"\x1b]11;rgb:a/b/c\x07", b"\x1bP1$r0m\x1b\\", b"\x1b_Gi=1;OK\x1b\\"]
PASTE = b"\x1b[200~a\0\x1b[A\x1b\x1b[201~"


def cut(*reads):
    keyboard = Keyboard()
    return [piece for data in reads for piece in keyboard.feed(data)] + keyboard.give_up()


def name_of_each_byte(pieces):
    return [name for data, name in pieces for _ in data]


@pytest.mark.parametrize(("data", "name"), NAMES.items(), ids=repr)
def test_names(data, name):
    assert cut(data + b"x") == [(data, name), (b"x", TYPED)]


def test_nothing_in_a_paste_or_a_reply_is_a_key():
    assert [name for _, name in cut(PASTE)] == [PASTE_MARK, TEXT, PASTE_MARK]
    for reply in STRINGS:
        assert name_of_each_byte(cut(reply + b"x")) == [REPORT] * len(reply) + [TYPED]


def test_only_escape_is_given_up_on_quickly():
    keyboard = Keyboard()
    assert keyboard.feed(b"\x1b") == []
    assert keyboard.patience < 0.05
    assert keyboard.give_up() == [(b"\x1b", "escape")]
    assert keyboard.patience is None
    keyboard.feed(b"\x1b[<0;")
    assert keyboard.patience > 0.2


def test_spellings():
    assert sequences("ctrl+space") == [b"\0"]
    assert b"\x1bOQ" in sequences("f2")
    assert sequences("ctrl+.") == []


NOISE = st.lists(st.sampled_from([*(bytes([b]) for b in b"\x1b\x1b[[O];:1u~M\\\7\xe4"), b"9" * 99]))
NUMBER = st.sampled_from(["", "0", "1", "3", "27", "97", "223", "55296", "57441", "1114112"])
FIELDS = st.lists(st.lists(NUMBER, min_size=1, max_size=3).map(":".join), max_size=4).map(";".join)
INPUT = st.lists(st.sampled_from([*NAMES, *STRINGS, PASTE, b"ni", "好".encode()])) | NOISE


@given(INPUT.map(b"".join), st.integers(1, 7))
def test_no_byte_changes_and_splitting_makes_no_difference(data, size):
    whole = cut(data)
    split = cut(*(data[start : start + size] for start in range(0, len(data), size)))
    assert b"".join(piece.data for piece in split) == data
    assert name_of_each_byte(split) == name_of_each_byte(whole)


@given(FIELDS, st.sampled_from("u~AZRm"))
def test_a_sequence_with_any_numbers_is_one_piece(fields, final):
    data = f"\x1b[{fields}{final}".encode()
    assert [piece.data for piece in cut(data)] == [data]


@pytest.mark.parametrize("start", [b"\x1b[", b"\x1bO", b"\x1b]1", b"\x1b[200~"])
def test_a_sequence_that_never_ends_is_not_hoarded(start):
    keyboard = Keyboard()
    passed = sum(
        len(piece.data) for data in (start, *[b"1" * 100] * 50) for piece in keyboard.feed(data)
    )
    assert passed == len(start) + 5000

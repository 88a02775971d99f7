"""The engine behind a real ibus-daemon, with scripted fields."""

import sys

import pytest

import imesys
from benchmarks.private_ibus.desktop import PATIENCE, wait_for
from benchmarks.private_ibus.field import RELEASE, Field, Panel

SHIFT, CAPS_LOCK, CTRL, ALT, NUM_LOCK, SUPER, GTK_SUPER = 1, 2, 4, 8, 16, 64, 1 << 26
BACKSPACE, ENTER, ESCAPE, LEFT, F2, F4 = 0xFF08, 0xFF0D, 0xFF1B, 0xFF51, 0xFFBF, 0xFFC1
TAB, SHIFTED_TAB, SHIFT_KEY, CTRL_KEY, VOLUME_UP = 0xFF09, 0xFE20, 0xFFE1, 0xFFE3, 0x1008FF13
KEYPAD_0, KEYPAD_POINT, KEYPAD_ENTER, KEYPAD_PAGE_DOWN = 0xFFB0, 0xFFAE, 0xFF8D, 0xFF9B
PASSWORD, PIN, PRIVATE_HINT, HIDDEN_HINT = 8, 9, 1 << 11, 1 << 12


@pytest.fixture(scope="module")
def running(new_desktop):
    with new_desktop() as desktop:
        start(desktop)
        yield desktop


@pytest.fixture
def field(running):
    field = Field(running)
    yield field
    field.connection.close()
    assert "Error at" not in running.log.read_text()


def start(desktop, settings=None):
    if settings is not None:
        (desktop.home / ".config/imesys").mkdir(parents=True)
        (desktop.home / ".config/imesys/settings.toml").write_text(settings)
    desktop.imesys("ibus", "install", "--user")
    return desktop.start_ibus()


def tap_shift(field, state=0):
    return [field.press(SHIFT_KEY, state), field.press(SHIFT_KEY, state | SHIFT | RELEASE)]


def pick(field, keys, characters):
    field.type(keys)
    for character in characters:
        while character not in field.candidates:
            page = field.candidates
            field.type("=")
            assert field.candidates != page, f"{character} is not a candidate"
        field.type(str(field.candidates.index(character) + 1))


def table(field):
    _, _, page_size, cursor, _, wraps, _, items, _ = field.last["UpdateLookupTable"][0][1]
    return {"cursor": cursor, "wraps": wraps, "is_paged": len(items) > page_size}


def test_the_preedit_is_underlined_and_has_a_caret(field):
    field.type("nihao")
    field.press(LEFT)
    (_, (*_, text, attributes)), caret, is_visible = field.last["UpdatePreeditText"]
    assert (text, caret, is_visible) == ("ni hao", 5, True)
    assert [attribute[1][2:] for attribute in attributes[1][2]] == [(1, 1, 0, 6)]


def test_a_commit_clears_the_window(field):
    assert field.type("nihao,zhongguo ") == "你好，中国"
    assert (field.preedit, field.candidates, field.remark) == ("", [], "")


def test_a_correction_is_shown(field):
    field.type("zhognguo")
    assert (field.candidates[0], field.remark) == ("中国", "zhong guo")


def test_a_note_is_shown_and_not_typed(field):
    field.type("umumumu")
    assert (field.candidates[0], field.type(" ")) == ("森(sēn)", "森")


def test_pages_turn_and_the_highlight_moves(field):
    field.type("shi")
    first = field.candidates
    assert len(first) == 7
    assert table(field) == {"cursor": 0, "wraps": False, "is_paged": True}
    field.press(KEYPAD_PAGE_DOWN)
    assert not set(first) & set(field.candidates)
    assert table(field)["wraps"]
    field.press(TAB), field.press(TAB), field.press(SHIFTED_TAB, SHIFT)
    assert table(field)["cursor"] == 1


def test_the_panel_pages_and_picks(field):
    panel = Panel(field).emit
    field.type("shi")
    first = field.candidates
    for forward, back in ("PageDown", "PageUp"), ("CursorDown", "CursorUp"):
        panel(forward)
        assert field.candidates != first
        panel(back)
        assert field.candidates == first
    panel("PageDown")
    wanted = field.candidates[2]
    panel("CandidateClicked", "uuu", 1, 3, 0)  # the right button
    panel("CandidateClicked", "uuu", 99, 1, 0)
    panel("CandidateClicked", "uuu", 2, 1, 0)
    assert (field.text, field.preedit) == (wanted, "")


def test_shift_alone_switches(field):
    field.type("abc")
    assert tap_shift(field) == [False, False]
    assert (field.mode, field.type("ni,")) == ("英", "abcni,")
    field.call("PropertyActivate", "su", "InputMode", 0)
    assert (field.type("nihao "), field.mode) == ("abcni,你好", "中")


def test_shift_with_another_key_does_not_switch(field):
    field.press(SHIFT_KEY)
    field.press(ord("?"), SHIFT)
    field.press(SHIFT_KEY, SHIFT | RELEASE)
    assert field.mode == "中"
    tap_shift(field, CTRL)
    assert field.mode == "中"
    field.press(SHIFT_KEY)
    field.call("Reset")  # a click with Shift held
    field.press(SHIFT_KEY, SHIFT | RELEASE)
    assert (field.mode, field.text) == ("中", "？")


@pytest.mark.parametrize("keys", ["", "nihao"])
def test_shortcuts_pass_and_change_nothing(field, keys):
    field.type(keys)
    before = field.preedit
    shortcuts = [(ord(key), state) for key in "cs1 ," for state in (CTRL, ALT, SUPER, GTK_SUPER)]
    others = [(ord("T"), CTRL | SHIFT), (F2, 0), (CTRL_KEY, 0), (VOLUME_UP, 0), (ord("a"), RELEASE)]
    assert [key for key in shortcuts + others if field.press(*key)] == []
    assert (field.preedit, field.text, field.mode) == (before, "", "中")


def test_the_keypad(field):
    assert not field.press(KEYPAD_0 + 3, NUM_LOCK)
    field.type("nihao")
    field.press(KEYPAD_0 + 1, NUM_LOCK)
    assert not field.press(KEYPAD_POINT, NUM_LOCK)
    field.type("abc")
    field.press(KEYPAD_ENTER)
    assert field.text == "你好abc"


def test_caps_lock_and_foreign_letters_are_not_converted(field):
    assert not field.press(ord("A"), CAPS_LOCK)
    field.type("caf")
    assert not field.press(ord("é"))
    assert (field.text, field.preedit) == ("caf", "")


def test_backspace_works_with_shift_still_down(field):
    field.type("PDF")
    assert field.press(BACKSPACE, SHIFT)
    assert field.preedit.replace(" ", "") == "PD"


def test_a_held_mark_and_the_next_digit_come_as_one_text(field):
    field.type("3.")
    assert field.press(ord("5"))
    assert field.text == "3.5"


@pytest.mark.parametrize("leaving", ["FocusOut", "Reset"])
@pytest.mark.parametrize(
    ("keys", "kept"), [("302.", "302."), ("nihao women", "你好"), ("me@a.org", "me@a.org")]
)
def test_leaving_keeps_text_and_drops_pinyin(field, leaving, keys, kept):
    field.type(keys)
    field.call(leaving)
    field.call("FocusIn")
    field.settle()
    assert (field.text, field.preedit, field.candidates) == (kept, "", [])
    assert field.type("zhongguo ") == f"{kept}中国"


def test_the_next_field_gets_no_preedit_and_no_context(running, field):
    field.report("“引", 2)
    field.type("nihao")
    other = Field(running, None)
    assert (other.preedit, other.candidates, other.type('"')) == ("", [], "“")


@pytest.mark.parametrize(
    ("text", "cursor", "anchor", "mark"),
    [("😀“甲”", 3, 3, "”"), ("😀“甲”", 4, 4, "“"), ("乙“甲", 3, 1, "“"), ("“丙", 99, 99, "”")],
)
def test_the_text_before_the_cursor_is_the_context(field, text, cursor, anchor, mark):
    assert "RequireSurroundingText" in field.last
    field.report(text, cursor, anchor)
    field.press(ord("s"), CTRL)
    field.call("Reset")
    assert field.type('"') == mark


def test_the_context_follows_the_keys_until_the_program_speaks_again(field):
    field.report("丁", 1)
    assert field.type('""3.5') == "“”3.5"


def test_the_context_chooses_the_word(field):
    firsts = []
    for text in ("世界贸易组", "一张白"):
        field.report(text, len(text))
        field.type("zhi")
        firsts.append(field.candidates[0])
        field.press(ESCAPE)
    assert firsts[0] != firsts[1] == "纸"


@pytest.mark.parametrize("content_type", [(PASSWORD, 0), (PIN, 0), (0, HIDDEN_HINT)])
def test_a_password_field_gets_every_key(field, content_type):
    field.type("ni")
    field.set_content_type(*content_type)
    field.report(f"“{content_type}", 2)
    field.call("FocusOut"), field.call("FocusIn")
    field.report(f"“{content_type}", 3)
    tap_shift(field)
    assert field.type("nihao 1,") == "nihao 1,"
    assert (field.preedit, field.candidates, field.mode) == ("", [], "中")
    field.set_content_type(0)
    assert field.type('"') == "nihao 1,“"


def test_only_words_picked_in_ordinary_fields_are_stored_and_shared(desktop):
    start(desktop)
    field, history = Field(desktop), desktop.home / ".local/share/imesys/history.sqlite3"
    with imesys.Composition(history=history) as terminal:
        field.set_content_type(0, PRIVATE_HINT)
        pick(field, "lanmaoqiao", "岚茂樵")
        assert field.text == "岚茂樵"
        assert desktop.imesys("dict", "list").stdout == ""

        field.set_content_type(0)
        field.report("机密档案", 4)
        pick(field, "xiyunxuan", "汐芸轩")
        assert "汐芸轩" in [terminal.press(key) for key in "xiyunxuan"][-1].candidates
    stored = b"".join(file.read_bytes() for file in desktop.home.rglob("*") if file.is_file())
    assert [text for text in ("汐芸轩", "岚茂樵", "机密", "档案") if text.encode() in stored] == [
        "汐芸轩"
    ]

    field.choose("xkb:us::eng")
    field.choose("imesys")
    field.type("xiyunxuan")
    assert "汐芸轩" in field.candidates


def test_the_settings_are_the_terminals(desktop):
    start(desktop, 'scheme = "xiaohe"\npage_size = 3\n[keys]\ntoggle = ["f4", "shift+space"]')
    field = Field(desktop)
    field.type("nihc")
    assert (len(field.candidates), field.type(" ")) == (3, "你好")
    assert (field.press(F4), field.mode) == (True, "英")
    assert (field.press(ord(" "), SHIFT), field.mode) == (True, "中")
    field.set_content_type(PASSWORD)
    assert not field.press(F4)


def test_bad_settings_give_a_message_and_the_defaults(desktop):
    settings = "learning = false\npage_size = 99"
    start(desktop, settings)
    field = Field(desktop)
    field.type("ni")
    assert "page_size must be" in field.remark
    assert len(field.candidates) == 7
    field.press(ESCAPE)
    pick(field, "xiyunxuan", "汐芸轩")
    field.type("ni")
    assert (field.remark, desktop.imesys("dict", "list").stdout) == ("", "")
    status = desktop.imesys("ibus", "status", check=False)
    assert (status.returncode, "page_size must be" in status.stderr) == (1, True)
    assert (desktop.home / ".config/imesys/settings.toml").read_text() == settings


def test_a_damaged_history_is_told_of_once_typing_starts(desktop):
    (folder := desktop.home / "not UTF-8 \udcff").mkdir()
    desktop.environment["IMESYS_HOME"] = str(folder)
    (folder / "history.sqlite3").write_bytes(b"no database" * 500)
    start(desktop)
    field = Field(desktop)
    assert field.remark == ""
    field.type("nihao")
    assert "damaged" in field.remark


def start_patched(desktop, patch):
    """Starts the engine by hand, after `patch` has run in its process."""
    main = "from imesys.commands.main import main; raise SystemExit(main(['ibus']))"
    engine = desktop.start(sys.executable, "-c", f"{patch}\n{main}")
    field = Field(desktop, "xkb:us::eng")
    wait_for(lambda: field.has_owner("org.freedesktop.IBus.Imesys"), desktop.log.read_text)
    field.choose("imesys")
    return engine, field


LATE_SECOND_PAGE = """
from imesys.ime.session import Session
Session.patience = property(lambda s: 0.01 if s.view.preedit == "shi" and not s.view.page else None)
Session.poll = lambda s: s.turn_page(1)
"""


def test_a_page_that_changes_later_is_drawn_without_a_key(desktop):
    start(desktop)
    _, field = start_patched(desktop, LATE_SECOND_PAGE)
    field.type("shi")
    # A question to the daemon collects the signals, and does not wake the engine.
    wait_for(lambda: field.has_owner("org.freedesktop.IBus.Imesys") and table(field)["wraps"])
    shown = field.candidates[0]
    assert field.type(" ") == shown


FAULTY_KEY = """
import imesys
press = imesys.Composition.press
def faulty(self, key):
    if key == "q":
        raise RuntimeError(self.context + self.view().preedit)
    return press(self, key)
imesys.Composition.press = faulty
"""


def test_an_error_passes_the_key_and_logs_no_text_and_the_engine_ends_with_the_bus(desktop):
    daemon = start(desktop)
    engine, field = start_patched(desktop, FAULTY_KEY)
    assert field.type("nihao zhongq") == "你好zhongq"
    assert (field.preedit, field.remark[:20]) == ("", "imesys: RuntimeError")
    assert (field.type("zhongguo "), field.remark) == ("你好zhongq中国", "")
    log = desktop.log.read_text()
    assert "RuntimeError at" in log
    assert "你好" not in log and "zhong" not in log

    second = desktop.imesys("ibus", check=False)
    assert (second.returncode, "running already" in second.stderr) == (1, True)
    daemon.kill()
    assert engine.wait(PATIENCE) == 0

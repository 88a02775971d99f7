import dataclasses
import shutil
from pathlib import Path

import pytest
from hypothesis import example, given, strategies as st

from imesys.commands.main import command_parser
from imesys.commands.setting_flags import settings_from
from imesys.errors import InputError
from imesys.ime.bindings import actions_by_key
from imesys.ime.settings import ACTIONS, NAMES, Settings, load_settings
from imesys.terminal.keyboard import check_terminal_key, sequences

VERSION_1 = Path(__file__).with_name("settings-v1.toml")


def test_no_file_gives_the_defaults():
    assert load_settings() == Settings()


def test_a_file_of_version_1_and_flags_over_it(home):
    shutil.copy(VERSION_1, home / "settings.toml")
    assert load_settings({"page_size": 9, "learning": True, "scheme": None}) == Settings(
        scheme="xiaohe",
        fuzzy=("z-zh",),
        strict=True,
        traditional=True,
        page_size=9,
        punctuation=False,
        ascii_in_numbers=False,
        suggestions=True,
        escape_to_english=False,
        keys={"toggle": ["ctrl+]"], "next_page": [".", "pagedown"]},
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_file_as_windows_saves_it(home, encoding):
    (home / "settings.toml").write_bytes("# 我的设置\r\npage_size = 5\r\n".encode(encoding))
    assert load_settings() == Settings(page_size=5)


def test_a_comment_in_an_unknown_encoding_does_no_harm(home):
    (home / "settings.toml").write_bytes(b"# caf\xe9\npage_size = 5\n")
    assert load_settings() == Settings(page_size=5)


def test_a_mark_is_never_read_in_the_wrong_encoding(home):
    (home / "settings.toml").write_bytes(b'marks."[" = "\xe9"\n')
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_settings()


def test_sources_marks_and_the_region_reach_the_session(home):
    pytest.importorskip("opencc")
    (home / "settings.toml").write_text('dates = false\n[marks]\n"[" = "「"\n', "utf-8")
    flags = ["--region", "hk", "--no-symbols", "--mark", "]=」"]
    settings = settings_from(command_parser("run").parse_args(flags))
    session = settings.open_session(settings.open_converter(None), chinese=True)
    with session.composition:
        assert "".join(session.press(key).commit for key in "[limian ]") == "「裏面」"
        page = [session.press(key) for key in "riqi"][-1].candidates
        assert all(text.isalpha() for text in page)


def test_every_setting_has_a_flag(home):
    shutil.copy(VERSION_1, home / "settings.toml")
    flags = (
        "--scheme pinyin --fuzzy= --no-strict --no-traditional --page-size 7 --punctuation"
        " --ascii-in-numbers --learning --no-suggestions --escape-to-english"
        " --bind toggle=f4 --bind toggle=alt+="
    )
    keys = {"toggle": ["f4", "alt+="], "next_page": [".", "pagedown"]}
    assert settings_from(command_parser("run").parse_args(flags.split())) == Settings(keys=keys)


@pytest.mark.parametrize("page", ["typing.md", "typing.zh-CN.md"])
def test_the_manual_gives_the_defaults(home, root, page):
    manual = (root / "docs" / page).read_text("utf-8")
    (home / "settings.toml").write_text(manual.split("```toml")[-1].split("```")[0], "utf-8")
    settings = load_settings()
    assert dataclasses.replace(settings, keys={}) == Settings()
    assert tuple(settings.keys.pop("toggle")) == Settings().toggle_keys
    assert actions_by_key(settings.keys) == actions_by_key({})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('scheme = "wubi"', "scheme must be one of .*xiaohe.*; not 'wubi'"),
        ('fuzzy = ["a-b"]', "fuzzy pair 'a-b'; choose from z-zh"),
        ("fuzzy = 3", "fuzzy must be a list"),
        ("page_size = 11", "page_size must be from 1 to 10"),
        ("page_size = true", "page_size must be from 1 to 10"),
        ('learning = "no"', "learning must be true or false"),
        ("pagesize = 5", "one of .*page_size.*; not 'pagesize'"),
        ('region = "sg"', "region must be one of tw, hk; not 'sg'"),
        ("marks = 3", "marks must be a table"),
        ('marks.a = "b"', "marks: 'a' is not a punctuation key"),
        ('marks."[" = "\\u001b[2J"', "printable characters"),
        ('marks."[" = ["a"]', "an opening and a closing mark"),
        ('keys = "f2"', "keys must be a table"),
        ('keys.switch = "f2"', "one of toggle, .*; not 'switch'"),
        ('keys.toggle = "shift"', "keys.toggle: 'shift' is not a key; use"),
        ('keys.toggle = "ctrl+."', "keys.toggle: terminals cannot tell"),
        ('keys.toggle = "`"', "keys.toggle: needs a key that types nothing"),
        ('keys.next_page = "n"', "keys.next_page: 'n' is needed for typing"),
        pytest.param("page_size = " + "9" * 5000, "not valid TOML", id="endless number"),
        pytest.param("a = " + "[" * 5000, "not valid TOML", id="endless list"),
        pytest.param("#" * 20_000, "too large", id="endless file"),
        ('version = "1"', "version must be the number 1"),
        ("version = 2", "version is 2"),
        ("\nscheme = xiaohe", "not valid TOML.*line 2"),
    ],
)
def test_a_wrong_setting_names_the_key_and_the_valid_values(home, content, message):
    (home / "settings.toml").write_text(content)
    with pytest.raises(InputError, match=f"settings.toml: .*{message}"):
        load_settings(None, check_terminal_key)


NAME = st.sampled_from(
    [*NAMES, "version", "x", 'marks."["', *(f"keys.{action}" for action in ACTIONS)]
)
VALUES = ["true", "5", "-1", "1.0", "nan", "2026-01-01", "0x" + "f" * 5000, "{}", "{a = 1}", '"']
STRINGS = ['"xiaohe"', '"z-zh"', '"f4"', '"alt+é"', '"ctrl+i"', '"."', '""', '"\\u001b\\n"']
VALUE = st.recursive(
    st.sampled_from(VALUES + STRINGS),
    lambda values: st.lists(values, max_size=2).map(lambda items: f"[{', '.join(items)}]"),
    max_leaves=3,
)
LINES = st.lists(st.tuples(NAME, VALUE).map(" = ".join), max_size=3).map("\n".join)


@given(LINES.map(str.encode) | st.binary(max_size=12))
@example(b"page_size = 0x" + b"f" * 5000)
def test_any_file_gives_usable_settings_or_one_line(home, content):
    (home / "settings.toml").write_bytes(content)
    try:
        settings = load_settings(None, check_terminal_key)
    except InputError as error:
        assert str(error).startswith(str(home / "settings.toml"))
        assert str(error).isprintable()
    else:
        assert settings.page_size in range(1, 11)
        assert all(map(sequences, settings.toggle_keys))

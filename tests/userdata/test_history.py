"""The store's promises, with real files, processes and signals."""

import os
import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from imesys.conversion.phrases import Phrase
from imesys.errors import InputError
from imesys.ime.composition import Composition
from imesys.userdata import history as history_module
from imesys.userdata.database import StoreError
from imesys.userdata.formats.entries import Entry
from imesys.userdata.history import History, Lesson
from imesys.userdata.schema import VERSION

TOWER = Entry("望舒楼", ("wang", "shu", "lou"))

# Builds the word that each line of input names, and prints its messages.
TYPIST = """
import sys, imesys
composition = imesys.Composition(history=True)
for line in sys.stdin:
    keys, word = line.split()
    views = [composition.press(key) for key in keys]
    for character in word:
        while views[-1].candidates[views[-1].highlighted] != character:
            views.append(composition.press("tab"))
        views.append(composition.press("space"))
    print(views[-1].commit, *filter(None, (view.message for view in views)), flush=True)
"""
# Records one pick after another, and prints a dot after each.
WRITER = """
import os, sys
from imesys.userdata.folders import history_path
from imesys.userdata.history import Entry, History, Lesson
history = History(history_path())
while True:
    history.record(Lesson([Entry(sys.argv[1], ("a",))]))
    os.write(1, b".")
"""


@pytest.fixture
def path(home):
    return home / "history.sqlite3"


def spawn(script, *args, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([sys.executable, "-X", "utf8", "-c", script, *args], **pipes, **options)


def ask(process, line):
    print(line, file=process.stdin, flush=True)
    return process.stdout.readline().strip()


def stored(path):
    with History(path, writable=False, repair=False) as history:
        return {entry.text: entry.picks for entry in history.words()}


def test_two_terminals_share_the_store_and_one_is_killed(new_typist, cli):
    with spawn(TYPIST) as first, spawn(TYPIST) as second:
        assert ask(first, "qiyunge 栖云阁") == "栖云阁"
        assert ask(second, "wangshulou 望舒楼") == "望舒楼"
        first.kill()
        third = new_typist(history=True)
        assert (third.page("qiyunge")[0], third.page("wangshulou")[0]) == ("栖云阁", "望舒楼")
        assert "望舒楼\twang shu lou\t1\n" in cli("dict", "export").stdout


def test_a_kill_at_any_moment_loses_no_finished_commit(path):
    chance = random.Random(1)
    for words in ("啊阿呵", "吖锕嗄"):
        writers = {word: spawn(WRITER, word) for word in words}
        for word, writer in writers.items():
            with writer:
                finished = len(writer.stdout.read(chance.randrange(1, 700)))
                writer.kill()
                finished += len(writer.stdout.read())
            assert finished > 0
            assert stored(path)[word] in (finished, finished + 1)


@pytest.mark.skipif(sys.platform == "win32", reason="no file modes")
def test_the_files_are_the_users_alone(tmp_path):
    with History(tmp_path / "new" / "history.sqlite3") as history:
        history.add([TOWER])
        assert [file.stat().st_mode & 0o777 for file in tmp_path.glob("new/*")] == [0o600] * 3
    assert (tmp_path / "new").stat().st_mode & 0o777 == 0o700


def test_a_removed_word_leaves_the_files(path):
    with History(path) as history:
        history.record(Lesson([TOWER], "wangshulou", TOWER, overruled=True))
        assert history.remove([TOWER.text, "无"]) == [TOWER.text]
        assert not any(TOWER.text.encode() in file.read_bytes() for file in path.parent.iterdir())


def test_a_store_of_version_1_opens(path, new_typist):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(Path(__file__).with_name("history-v1.sql").read_text("utf-8"))
    typist = new_typist(history=True)
    assert [typist.page(keys)[0] for keys in ("qiyunge", "shi", "dz")] == [
        "栖云阁",
        "螫",
        "某路1号",
    ]
    typist.pick("wangshulou", "望", "舒", "楼")
    assert (stored(path)["望舒楼"], typist.messages) == (1, [])


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_each_version_is_read_and_migrated_whole(path, version):
    with closing(sqlite3.connect(path)) as connection:
        fixture = Path(__file__).with_name(f"history-v{version}.sql")
        connection.executescript(fixture.read_text("utf-8"))
    before = path.read_bytes()
    for writable in (False, True, False):
        with History(path, writable=writable) as history:
            assert {entry.text: entry.picks for entry in history.words()} == {"栖云阁": 0, "螫": 3}
            assert history.phrases() == [Phrase("dz", "某路1号", position=version)]
            assert [offer.text for offer in history.offers("shi")] == ["螫"]
        if before:
            assert (path.read_bytes(), history.notice) == (before, "")
        before = b""


def test_a_newer_store_is_left_alone(path, new_typist):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA user_version = {VERSION + 1}")
    before = path.read_bytes()
    typist = new_typist(history=True)
    typist.pick("shiji", "诗集")
    assert len(typist.messages) == 1
    assert "newer imesys" in typist.messages[0]
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize("damage", [slice(0, 100), slice(4096, 4200), slice(9000, None)])
def test_a_damaged_store_is_set_aside_and_typing_goes_on(path, new_typist, damage):
    with History(path) as history:
        history.add([TOWER])
    data = bytearray(path.read_bytes())
    data[damage] = b"?" * len(data[damage])
    path.write_bytes(data)
    typist = new_typist(history=True)
    typist.pick("qiyunge", "栖", "云", "阁")
    (kept,) = path.parent.glob("*.damaged-*")
    assert kept.read_bytes() == data
    assert len(typist.messages) == 1
    assert kept.name in typist.messages[0]
    assert stored(path) == {"栖云阁": 1}


def test_a_store_that_lacks_a_table_is_damaged(path):
    History(path).close()
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("DROP TABLE habits")
    with History(path) as history:
        assert "is damaged; it is kept as" in history.notice


def test_any_damage_is_a_store_error(path):
    with History(path) as history:
        history.add([TOWER], [Phrase("dz", "某路")])
        history.record(Lesson([TOWER], "dz", TOWER, overruled=True))
    whole, chance, refused = path.read_bytes(), random.Random(2), 0
    used = [offset for offset, byte in enumerate(whole) if byte]
    for _ in range(300):
        data = bytearray(whole)
        data[chance.choice(used)] = chance.choice([0, 1, 8, 13, chance.randrange(256)])
        path.write_bytes(data)
        try:
            with History(path, writable=False, repair=False) as history:
                assert len([*history.words(), *history.phrases(), *history.offers("dz")]) <= 4
        except StoreError:
            refused += 1
    assert refused > 50


def test_a_store_that_is_deleted_meanwhile_starts_anew(path, new_typist):
    typist = new_typist(history=True)
    typist.pick("mihaotao", "迷", "蚝", "桃")
    for file in path.parent.iterdir():
        file.unlink()
    typist.pick("qiyunge", "栖", "云", "阁")
    assert stored(path) == {"栖云阁": 1}
    assert "迷蚝桃" not in typist.page("mihaotao")


def test_words_that_change_during_a_lazy_start_are_all_taken_in(path):
    words = [Entry(f"栖{chr(0x4E00 + number)}", ("a", "a")) for number in range(500)]
    with History(path) as history:
        history.add([*words, Entry("龘龘阁", ("da", "da", "ge"))])
        composition = Composition(history=path, lazy=True)
        assert composition.warm_up()
        history.remove([word.text for word in words])
        history.add([TOWER])

    def page(keys):
        return [composition.press(key) for key in ("escape", *keys)][-1].candidates

    assert "龘龘阁" in page("dadage")
    assert "望舒楼" in page("wangshulou")
    assert not any(text.startswith("栖") for text in page("a'a"))
    assert not composition.warm_up()


def test_a_pick_made_during_another_write_is_saved_later(path, new_typist):
    typist = new_typist(history=True)
    with closing(sqlite3.connect(path)) as importer:
        importer.execute("BEGIN IMMEDIATE")
        typist.pick("qiyunge", "栖", "云", "阁")
        assert (typist.text, stored(path)) == ("栖云阁", {})
    typist.composition.close()
    assert (stored(path), typist.messages) == ({"栖云阁": 1}, [])


def test_on_a_full_disk_typing_goes_on_and_says_so_once(path):
    pytest.importorskip("resource")
    with History(path) as history:
        history.add([TOWER])
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))"
    with spawn(limit + TYPIST) as process:
        lines = [ask(process, "qiyunge 栖云阁") for _ in range(6)]
    assert all(line.startswith("栖云阁") for line in lines)
    assert sum("without learning" in line for line in lines) == 1
    assert "望舒楼" in stored(path)


def test_in_a_home_that_cannot_be_made_typing_goes_on(new_typist, tmp_path):
    (tmp_path / "file").touch()
    typist = new_typist(history=tmp_path / "file" / "history.sqlite3")
    typist.pick("shiji", "诗集")
    assert (typist.type("nihao "), len(typist.messages)) == ("诗集你好", 1)


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="modes do not bind")
def test_a_read_only_store_is_still_used(path, new_typist):
    with History(path) as history:
        history.add([TOWER])
    path.chmod(0o400)
    path.parent.chmod(0o500)
    typist = new_typist(history=True)
    typist.pick("shiji", "诗集")
    assert (typist.page("wangshulou")[0], len(typist.messages)) == ("望舒楼", 1)


def test_the_store_stays_bounded_and_keeps_the_users_own_words(path, monkeypatch):
    for name in ("MOST_LEARNED_WORDS", "MOST_HABITS", "MOST_ENTRIES"):
        monkeypatch.setattr(history_module, name, 100)
    learned = [Entry(chr(0x4E00 + number), ("a",)) for number in range(499)]
    with History(path) as history:
        history.add([TOWER])
        for number, entry in enumerate(learned):
            history.record(Lesson([entry], str(number), entry, overruled=True))
        with pytest.raises(InputError, match="the limit is 100"):
            history.add(learned)
    assert set(stored(path)) == {TOWER.text, *(entry.text for entry in learned[-90:])}
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT count(*) FROM habits").fetchone() == (100,)

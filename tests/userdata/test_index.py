"""The index beside the history: used when it is right, and rebuilt when it is not."""

import pickle
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import islice, product
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import imesys
from imesys.conversion._user_index import LISTED, UserIndex, pack_index
from imesys.conversion.converter import model_of
from imesys.modelfile import MemoryPart
from imesys.userdata.formats.entries import FEW_WORDS, Entry
from imesys.userdata.history import History, Lesson
from imesys.userdata.index import index_in_memory, index_path, take_snapshot
from imesys.userdata.loading import load_history

PAVILION = Entry("栖云阁楼", ("qi", "yun", "ge", "lou"))
PEACH = Entry("迷蚝桃酥", ("mi", "hao", "tao", "su"))
RARE = {"犇": "ben", "骉": "biao", "淼": "miao", "垚": "yao", "焱": "yan", "鑫": "xin"}
FILLER = [
    Entry("".join(word), tuple(map(RARE.get, word)))
    for word in islice(product(RARE, repeat=4), FEW_WORDS + 10)
]


@pytest.fixture
def path(home):
    path = home / "history.sqlite3"
    with History(path) as history:
        history.add([*FILLER, PAVILION])
        take_snapshot(history)
    return path


def offers(entry):
    converter = imesys.Converter()
    assert load_history(converter) == []
    return entry.text in [found.text for found in converter.candidates("".join(entry.syllables))]


def identity(path):
    found = index_path(path).stat()
    return found.st_ino, found.st_mtime_ns


def test_a_start_reads_only_what_changed_after_the_index(path, new_typist):
    before = identity(path)
    typist = new_typist(history=True)
    typist.pick("mihaotao", "迷", "蚝", "桃")
    with History(path) as history:
        assert take_snapshot(history).recent == [("迷蚝桃", "mi hao tao", 1)]
    assert new_typist(history=True).type("qiyungelou mihaotao ") == "栖云阁楼迷蚝桃"
    assert offers(PAVILION)
    assert identity(path) == before
    if sys.platform != "win32":
        assert index_path(path).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("damage", ["missing", "empty", "cut", "head", "middle", "word"])
def test_a_damaged_index_is_rebuilt(path, damage):
    file = index_path(path)
    whole = file.read_bytes()
    file.unlink()
    damaged = {
        "empty": b"",
        "cut": whole[:-500],
        "head": b"?" * 40 + whole[40:],
        "middle": whole[:5000] + b"?" * 100 + whole[5100:],
        "word": whole.replace("栖云".encode("utf-16-le"), "七云".encode("utf-16-le")),
    }
    if damage in damaged:
        file.write_bytes(damaged[damage])
    assert offers(PAVILION)
    assert file.read_bytes() == whole


def test_the_index_of_another_store_at_the_same_revision_is_not_trusted(path, tmp_path):
    with History(tmp_path / "other") as other:
        other.add([*FILLER, PEACH])
    shutil.copy(tmp_path / "other", path)
    assert (offers(PEACH), offers(PAVILION)) == (True, False)


def test_a_restored_backup_that_has_moved_on_is_noticed(path, tmp_path):
    shutil.copy(path, tmp_path / "backup")
    with History(path) as history:
        history.add([PEACH])
        index_path(path).unlink()
        take_snapshot(history)
    shutil.copy(tmp_path / "backup", path)
    with History(path) as history:
        history.add([Entry("望舒楼", ("wang", "shu", "lou"))])
    assert (offers(PEACH), offers(PAVILION)) == (False, True)


def test_a_removed_word_leaves_the_index_and_every_terminal(path, new_typist, cli):
    typist = new_typist(history=True)
    assert typist.page("qiyungelou")[0] == PAVILION.text
    cli("dict", "remove", PAVILION.text)
    assert PAVILION.text.encode("utf-16-le") not in index_path(path).read_bytes()
    assert PAVILION.text not in typist.page("qiyungelou")


def test_removing_a_word_that_the_index_lacks_keeps_the_index(path):
    before = identity(path)
    with History(path) as history:
        history.record(Lesson([PEACH]))
        history.remove([PEACH.text])
    assert (offers(PEACH), offers(PAVILION), identity(path)) == (False, True, before)


def test_a_store_that_becomes_small_loses_its_index(path):
    with History(path) as history:
        history.remove([entry.text for entry in FILLER[:20]])
    assert offers(PAVILION)
    assert not index_path(path).exists()


@pytest.mark.skipif(sys.platform == "win32", reason="a mapped file cannot be overwritten")
def test_an_index_that_is_emptied_under_a_terminal_is_rebuilt(path, new_typist):
    typist = new_typist(history=True)
    index_path(path).write_bytes(b"")
    assert typist.page("qiyungelou")[0] == PAVILION.text


def test_an_index_that_cannot_be_written_stays_in_memory(path):
    index_path(path).unlink()
    index_path(path).mkdir()
    assert offers(PAVILION)


def test_a_terminal_types_on_while_others_rebuild_and_are_killed(path, new_typist):
    rebuilder = """
import sys, pathlib
from imesys.userdata.history import Entry, History
from imesys.userdata.index import take_snapshot
history = History(pathlib.Path(sys.argv[1]))
while True:
    history.add([Entry(sys.argv[2], ("a",))])
    history.remove([sys.argv[3]])
    history.add([Entry(sys.argv[3], ("a",))])
    pathlib.Path(sys.argv[1] + ".index").unlink(missing_ok=True)
    take_snapshot(history)
    print(flush=True)
"""
    typist = new_typist(history=True)
    command = [sys.executable, "-c", rebuilder, path]
    others = [subprocess.Popen([*command, *word], stdout=subprocess.PIPE) for word in ("ab", "cd")]
    try:
        for other in others * 10:
            assert other.stdout.readline()
            assert typist.page("qiyungelou")[0] == PAVILION.text
    finally:
        for other in others:
            other.kill()
            other.communicate()
    assert offers(PAVILION)
    assert not typist.messages


def test_a_large_store_of_version_1_is_indexed_by_a_reader_and_left_as_it_is(home):
    path = home / "history.sqlite3"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript(Path(__file__).with_name("history-v1.sql").read_text("utf-8"))
        rows = [(text, " ".join(reading)) for text, reading, _ in [*FILLER, PEACH]]
        connection.executemany("INSERT INTO words VALUES (?, ?, 0, 1, 2)", rows)
    stored = path.read_bytes()
    assert offers(PEACH)
    before = identity(path)
    assert (offers(PEACH), identity(path), path.read_bytes()) == (True, before, stored)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM words WHERE text = ?", (PEACH.text,))
        connection.execute("UPDATE clock SET revision = 5, last_removal = 5")
    assert not offers(PEACH)


def test_a_general_dictionary_leaves_the_users_own_words_their_rank(home):
    with History(home / "history.sqlite3") as history:
        history.add([PAVILION])
        history.add([*FILLER, PAVILION, PEACH])
        index = take_snapshot(history).older
    assert (index.picks(*PAVILION[:2]), index.picks(*PEACH[:2])) == (0, LISTED)


def test_built_in_words_and_their_rare_readings_do_not_rise():
    plain, listed = imesys.Converter(), imesys.Converter()
    rows = [("的", "di"), ("都", "du"), ("会", "kuai"), ("失忆", "shi yi"), ("事例", "shi li")]
    index = index_in_memory((text, pinyin, 0) for text, pinyin in rows)
    model_of(listed).vocabulary.swap_index(None, index)
    for keys in ("di", "wodifang", "tadule", "takuaile", "shiyi", "youshili"):
        assert listed.candidates(keys) == plain.candidates(keys)


def test_compositions_that_come_and_go_leave_no_words_behind(path):
    converter = imesys.Converter()
    for _ in range(3):
        imesys.Composition(converter, history=True).close()
    assert len(model_of(converter).vocabulary.indexes) == 1


def test_a_pickled_converter_has_the_stored_words(path):
    converter = imesys.Converter()
    load_history(converter)
    assert pickle.loads(pickle.dumps(converter)).convert("qiyungelou") == PAVILION.text


readings = st.lists(st.sampled_from(["a", "yun", "ge", "U"]), min_size=1, max_size=4).map(tuple)


@given(
    st.dictionaries(
        st.tuples(st.text("云𠮷U", min_size=1, max_size=32), readings), st.integers(-1, 30)
    )
)
def test_an_index_holds_exactly_its_words(words):
    index = index_in_memory((text, " ".join(r), picks) for (text, r), picks in words.items())
    for text, reading in product({text for text, _ in words}, {reading for _, reading in words}):
        assert index.picks(text, reading) == words.get((text, reading))
    lettered = {reading for (_, reading), picks in words.items() if "U" in reading and picks >= 0}
    assert lettered <= set(index.lettered()) <= {reading for _, reading in words if "U" in reading}


def test_any_content_of_an_index_gives_candidates():
    converter = imesys.Converter()
    vocabulary = model_of(converter).vocabulary
    whole = pack_index([("云阁", "yun ge", 2), ("芸哥", "yun ge", 0), ("U盘", "U pan", LISTED)])

    @given(
        st.sampled_from(list(whole)),
        st.lists(st.tuples(st.integers(0, 40), st.integers(0, 255))),
        st.integers(0, 30),
    )
    def survives(name, changes, cut):
        data = bytearray(whole[name])
        for place, byte in changes:
            data[place % len(data)] = byte
        damaged = memoryview(data).cast(whole[name].format)
        index = UserIndex(MemoryPart({}, whole | {name: damaged[: cut or None]}))
        vocabulary.swap_index(None, index)
        assert converter.candidates("yungeupan")
        vocabulary.swap_index(index, None)

    survives()

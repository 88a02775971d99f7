"""`imesys train`, from a user's folder and from a manifest."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from imesys import Converter
from imesys.conversion._lexicon import BREAK
from imesys.core._ngram import END_ID, START_ID
from imesys.training.conversion.corpus import without_clauses

TEXT = "".join(f"第{n}瓶试剂很好，我们把试剂放进柜子。\n" for n in range(40))
MANIFEST = """
version = 1
open = ["texts/a.txt"]
[models]
pooled = 1
words = { order = 2, megabytes = 3, bits = [8, 8] }
characters = { order = 3, megabytes = 1, bits = [8, 8] }
[[groups]]
name = "laboratory"
weight = 1
texts = ["texts/a.txt"]
[[groups]]
name = "library"
weight = 50
tagged = true
texts = ["texts/*"]
"""


@pytest.fixture
def texts(tmp_path):
    folder = tmp_path / "texts"
    folder.mkdir()
    (folder / "a.txt").write_text(TEXT, "utf-8")
    return folder


def parts(folder):
    return [(folder / name).read_bytes() for name in ("words.lm", "characters.lm", "vectors.bin")]


def test_own_folder_gives_a_whole_model_and_the_same_bytes_however_saved(cli, texts, tmp_path):
    assert cli("train", texts, "-o", tmp_path / "one").returncode == 0
    assert Converter().convert("shiji") != "试剂"
    assert Converter(model=tmp_path / "one").convert("shiji") == "试剂"
    assert cli("segment", "--model", tmp_path / "one", "-t", "我们很好").returncode == 0

    (texts / "a.txt").write_bytes(TEXT.replace("\n", "\r\n").encode("gbk"))
    cli("train", texts, "-o", tmp_path / "two")
    assert parts(tmp_path / "one") == parts(tmp_path / "two")


def test_manifest_weights_open_sources_and_resuming(cli, texts, tmp_path):
    (texts / "b.txt").write_text("诗集/n  很/d  好/a  。/w\n" * 3, "utf-8")
    (tmp_path / "plan.toml").write_text(MANIFEST)
    train = ["train", tmp_path, "--manifest", tmp_path / "plan.toml", "--work", tmp_path / "work"]
    cli(*train, "-o", tmp_path / "all")
    assert Converter(model=tmp_path / "all").convert("shijihenhao") == "诗集很好"

    resumed = cli(*train, "-o", tmp_path / "open", "--open-only").stderr
    assert "1-laboratory.ids: kept" in resumed and "words.lm: building" in resumed
    assert Converter(model=tmp_path / "open").convert("shijihenhao") == "试剂很好"


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "holds no text"), (b"only English\n", "no Chinese text")]
)
def test_unusable_folder(cli, tmp_path, content, cause):
    (tmp_path / "texts").mkdir()
    if content:
        (tmp_path / "texts" / "a.txt").write_bytes(content)
    done = cli("train", tmp_path / "texts", "-o", tmp_path / "model")
    assert done.returncode == 1 and cause in done.stderr.splitlines()[-1]
    assert not (tmp_path / "model" / "words.lm").exists()


def test_broken_manifest_is_named(cli, texts, tmp_path):
    (tmp_path / "plan.toml").write_text(MANIFEST.replace("weight = 50", ""))
    done = cli("train", tmp_path, "--manifest", tmp_path / "plan.toml", "-o", tmp_path / "model")
    assert done.returncode == 1
    assert done.stderr.endswith("plan.toml: the key 'weight' is missing\n")


def test_a_model_stored_in_the_first_format_still_opens(tmp_path):
    stored = shutil.copytree(Path(__file__).with_name("typing-model-v1"), tmp_path / "model")
    converter = Converter(model=stored)
    assert converter.convert("shijihenhao") == "试剂很好"
    assert converter.convert("wm") == "我们"
    assert converter.convert("guizii") == "柜子"


def test_a_model_stored_in_the_second_format_still_opens(tmp_path):
    stored = shutil.copytree(Path(__file__).with_name("typing-model-v2"), tmp_path / "model")
    converter = Converter(model=stored)
    assert converter.convert("womenbaupanfangjinguizi") == "我们把U盘放进柜子"
    assert converter.convert("dibashibaping") == "第八十八瓶"
    assert converter.convert("demohenhao") == "demo很好"


def test_a_word_alone_is_the_one_that_more_sources_use(cli, texts, tmp_path):
    for number in range(5):
        (texts / f"{number}.txt").write_text("诗集，" * 3 + "我们很好，" * (50 + number), "utf-8")
    (texts / "a.txt").write_text("试剂，" * 30 + "我们很好，" * 50, "utf-8")
    cli("train", texts, "-o", tmp_path / "model")
    assert Converter(model=tmp_path / "model").convert("shiji") == "诗集"
    (tmp_path / "model" / "lone-words.bin").unlink()
    assert Converter(model=tmp_path / "model").convert("shiji") == "试剂"


def test_targets_move_the_weights_towards_the_group_that_suits_them(cli, texts, tmp_path):
    (texts / "b.txt").write_text("诗集/n  很/d  好/a  。/w\n" * 3, "utf-8")
    (tmp_path / "dev.tsv").write_text("ba shi ji fang jin gui zi\t把试剂放进柜子\n", "utf-8")
    (tmp_path / "plan.toml").write_text(MANIFEST + '[targets]\n"dev.tsv" = 1\n')
    done = cli("train", tmp_path, "--manifest", tmp_path / "plan.toml", "-o", tmp_path / "model")
    weight = re.search(r"words.lm: laboratory ([.0-9]+),", done.stderr)[1]
    assert float(weight) > 2 / 52  # the manifest gives it 1 in 52


def test_clauses_with_an_unwanted_word_are_left_out():
    unwanted = np.arange(12) == 9
    block = np.array([START_ID, BREAK, 7, 8, BREAK, 7, 9, 10, BREAK, 11, BREAK, 9, END_ID])
    assert list(without_clauses(block, unwanted)) == [START_ID, BREAK, 7, 8, BREAK, 11, END_ID]

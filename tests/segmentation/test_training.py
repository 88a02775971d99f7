import shutil
import tarfile
from pathlib import Path

import pytest

import imesys
from imesys.evaluation.corpora import Bracket, GoldSentence
from imesys.segmentation.segmenter import analyzer_of
from imesys.training.segmentation.texts import join_names, part_measures

NEW_SENTENCE = "学生明天去杭州的茶馆喝咖啡。"
ITS_TAGS = "学生/n 明天/t 去/v 杭州/ns 的/u 茶馆/n 喝/v 咖啡/n 。/w"


def tagged(folder, text):
    tokens = imesys.Segmenter(model=folder).tag(text)
    return " ".join(f"{token.text}/{token.tag}" for token in tokens)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def sources(root):
    samples = root / "corpora/samples"
    return ["--tagged", samples / "tagged.txt", "--text", samples / "travel.txt"]


@pytest.fixture(scope="module")
def trained(cli, sources, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    done = cli("train", "segmenter", *sources, "-o", folder, env={"PYTHONHASHSEED": "1"})
    assert done.returncode == 0, done.stderr
    assert "round 1" in done.stderr
    return folder


def test_a_users_corpus_gives_a_model_that_reads_new_text(trained):
    assert tagged(trained, NEW_SENTENCE) == ITS_TAGS
    entities = imesys.Segmenter(model=trained).entities("王小梅在南山医院工作。")
    assert [entity[:2] for entity in entities] == [("王小梅", "PN"), ("南山医院", "ON")]


def test_training_gives_the_same_bytes(cli, sources, trained, tmp_path):
    cli("train", "segmenter", *sources, "-o", tmp_path, env={"PYTHONHASHSEED": "2"})
    assert contents(tmp_path) == contents(trained)


def test_a_conllu_corpus_keeps_its_own_tags(cli, tmp_path):
    rows = [("猫", "NN"), ("喜欢", "VV"), ("睡觉", "VV"), ("。", "PU")]
    block = "".join(f"{n}\t{w}\t_\tX\t{tag}\t_\t_\t_\t_\t_\n" for n, (w, tag) in enumerate(rows, 1))
    (tmp_path / "corpus.conllu").write_text(f"# text = 猫\n{block}\n" * 20, "utf-8")
    done = cli("train", "segmenter", "--tagged", "corpus.conllu", "-o", "model", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert tagged(tmp_path / "model", "猫喜欢睡觉。") == "猫/NN 喜欢/VV 睡觉/VV 。/PU"


def test_a_corpus_without_tags_is_refused_and_nothing_is_left(cli, root, tmp_path):
    corpus = root / "corpora/samples/travel.txt"
    done = cli("train", "segmenter", "--tagged", corpus, "-o", tmp_path)
    assert done.returncode == 1
    assert "travel.txt: has no tags" in done.stderr
    assert not contents(tmp_path)


def test_a_model_in_the_first_format_still_opens(tmp_path):
    with tarfile.open(Path(__file__).with_name("model-v1.tar.xz")) as archive:
        for member in archive:
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    assert tagged(tmp_path, NEW_SENTENCE) == ITS_TAGS
    assert imesys.Segmenter(model=tmp_path).entities("她在南山医院工作。")[0].text == "南山医院"


@pytest.mark.parametrize("name", ["segmenter.part", "segmenter-persons.part", "tagger.part"])
@pytest.mark.parametrize("damage", ["missing", "cut", "changed"])
def test_a_damaged_part_is_named(trained, tmp_path, name, damage):
    path = shutil.copytree(trained, tmp_path / "model") / name
    content = path.read_bytes()
    path.unlink()
    if damage != "missing":
        kept = content[: len(content) // 2]
        path.write_bytes(kept if damage == "cut" else kept.ljust(len(content), b"\x55"))
    with pytest.raises(imesys.ModelError, match=name):
        tagged(path.parent, NEW_SENTENCE)


def test_parts_of_two_models_do_not_mix(trained, tmp_path):
    folder = shutil.copytree(trained, tmp_path / "model")
    shutil.copy(analyzer_of(imesys.Segmenter()).model.folder / "tagger.part", folder)
    with pytest.raises(imesys.ModelError, match=r"tagger\.part: was not trained with"):
        tagged(folder, NEW_SENTENCE)


def test_names_that_run_together_are_paired_from_the_left():
    words = ["王", "小梅", "欧阳", "兰", "史密斯", "南山", "医院"]
    sentence = GoldSentence(words, ["nr"] * 5 + ["ns", "n"], [Bracket(5, 7, "nt")])
    (joined,), surnames = join_names([sentence], {"欧阳"})
    assert joined.words == ["王小梅", "欧阳兰", "史密斯", "南山", "医院"]
    assert (joined.brackets, surnames) == ([Bracket(3, 5, "nt")], {"王", "欧阳"})


def test_a_measure_word_and_its_noun_are_parted_only_after_a_numeral():
    sentence = GoldSentence(["本书", "是", "两", "本书"], ["r", "v", "m", "r"], [])
    words, tags, _ = part_measures(sentence, {"本书"})
    assert (words, tags) == (["本书", "是", "两", "本", "书"], ["r", "v", "m", "q", "n"])

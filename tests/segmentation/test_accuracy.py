"""Floors for the shipped model. They need the data folder."""

import pytest

from imesys.evaluation import segmentation
from imesys.evaluation.corpora import read_corpus
from imesys.segmentation.segmenter import analyzer_of


@pytest.fixture(scope="module")
def sets(shared):
    return shared / "testsets/segmentation"


@pytest.mark.parametrize(
    ("name", "floor"),
    [
        ("test/sighan-pku.txt", 96.0),
        ("test/medical.txt", 85.0),
        ("dev/novel.txt", 90.1),
        ("dev/patent.txt", 89.5),
    ],
)
def test_words(pku, sets, name, floor):
    assert (
        segmentation.score_words(read_corpus(sets / name), analyzer_of(pku).segment_batch)[0].f1
        >= floor
    )


def test_tags(pku, sets):
    sentences = read_corpus(sets / "test/peoples-daily.tagged.txt")
    assert segmentation.score_tags(sentences, analyzer_of(pku).tag_batch).f1 >= 93


def test_entities(pku, sets):
    examples = list(segmentation.read_entities(sets / "test/msra.entities.jsonl"))
    assert segmentation.score_entities(examples, pku.entities)["all"].f1 >= 80

import gzip
import re

import pytest
from hypothesis import given, strategies as st

from imesys import InputError, lm
from imesys.lm.corpus.vocabulary import Vocabulary

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")
LINES = ["我 喜欢 喝 茶", "你 喜欢 喝 水", "我 喝 绿茶"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"top": 2}, [("喝", 3), ("我", 2)]),
        ({"min_count": 2}, [("喝", 3), ("我", 2), ("喜欢", 2)]),
        ({"vocabulary": ["酒", "茶", "<unk>", "茶"]}, [("茶", 1), ("酒", 0)]),
        ({"characters": True, "top": 1}, [("喝", 3)]),
    ],
)
def test_choosing_the_vocabulary(options, expected):
    corpus = lm.Corpus(LINES, **options)
    assert corpus.most_common() == expected
    unknown = corpus.tokens - sum(count for _, count in expected)
    model = lm.train(corpus, order=1, smoothing="mle")
    assert model.probability("<unk>") == pytest.approx(unknown / (corpus.tokens + corpus.sentences))


@pytest.mark.parametrize(
    "content",
    [
        "\r\n\r\n".join(LINES).encode("gbk"),
        "\n".join(LINES).replace(" ", " \t").encode("utf-16"),
        gzip.compress("\n".join(LINES).encode("utf-8-sig")),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "text.txt").write_bytes(content)
    lm.train(tmp_path / "text.txt").save(tmp_path / "saved.lm")
    lm.train(line.split() for line in LINES).save(tmp_path / "clean.lm")
    assert (tmp_path / "saved.lm").read_bytes() == (tmp_path / "clean.lm").read_bytes()


def test_a_line_longer_than_a_block_stays_one_sentence(tmp_path):
    line = "long。word x " * 30_000
    (tmp_path / "text.txt").write_text(f"{line}\nx\n", "utf-8")
    corpus = lm.Corpus(tmp_path / "text.txt")
    assert (corpus.sentences, corpus.most_common()) == (2, [("x", 30_001), ("long。word", 30_000)])
    model = lm.train(corpus)
    expected = [model.score(line), model.score("x")]
    assert list(model.score_lines(tmp_path / "text.txt")) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "text.txt: is empty"),
        (" \n\n", "text.txt: is empty"),
        ("a\n\nb <s> c\n", "text.txt, line 3: the text holds <s>"),
        ("a b\n" * 40_000 + "</s>", "text.txt, line 40001: the text holds </s>"),
        ("a\n" + "b" * 200_000, "text.txt, line 2: a word of over"),
    ],
    ids=range(5),
)
def test_errors_name_the_file_and_line(tmp_path, content, message):
    (tmp_path / "text.txt").write_text(content)
    with pytest.raises(InputError, match=message):
        lm.train(tmp_path / "text.txt")


def test_a_cap_that_cannot_be_kept_is_refused():
    with pytest.raises(InputError, match=r"allow at least \d+ MB"):
        lm.Corpus(LINES, memory=1 << 20)


@given(st.lists(st.text("ab茶\U0001f375\u3000\0 \t\r", max_size=9), max_size=5), st.booleans())
def test_encoding_matches_a_plain_split(lines, characters):
    vocabulary = Vocabulary(characters=characters)
    arrays = list(vocabulary.encode(lines, grow=True, keep_blank=True))
    pattern = r"(?a)\S" if characters else r"(?a)\S+"
    expected = [token for line in lines for token in ["<s>", *re.findall(pattern, line), "</s>"]]
    assert [vocabulary.words[i] for ids in arrays for i in ids] == expected


@pytest.mark.parametrize("space", ["\u3000", "\u00a0"])
def test_a_wide_space_between_words_gives_one_notice(space):
    with pytest.warns(lm.ModelWarning, match=f"line 2: U.{ord(space):04X} does not part") as seen:
        corpus = lm.Corpus([f"我 {space} 茶", *[f"喝{space}茶"] * 2500])
    assert len(seen) == 1
    assert dict(corpus.most_common()) == {f"喝{space}茶": 2500, "我": 1, space: 1, "茶": 1}

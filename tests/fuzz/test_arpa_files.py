import gzip
import math

import pytest
from hypothesis import strategies as st

from imesys import InputError, lm

TRIGRAM = """\\data\\
ngram 1=5
ngram 2=2
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.5
-0.7\t</s>
-0.4\t茶\t-0.25
-0.6\t水\t-0.125

\\2-grams:
-0.3\t<s> 茶\t-0.0625
-0.2\t茶 水

\\3-grams:
-0.1\t<s> 茶 水

\\end\\
""".encode()
NUMBERS = ["0", "5", "-", "-99", "99", "1e99", "1e-99", "nan", "-inf", "9" * 70, "0x1p3", "１"]
WORDS = ["<s>", "</s>", "<unk>", "<UNK>", "茶", "𠮷", "\u3000", "\0", "\\"]
LINES = ["\\end\\", "\\data\\", "\\1-grams:", "\\6-grams:\n-1 a b c d e f", "ngram 0=1"]
LINES += [f"ngram 2={10**17}", "-1 </s> <s> 3", "-1 茶 <s> 水", "# imesys unit=characters"]

fragments = st.sampled_from([*NUMBERS, *WORDS, *(f"\n{line}\n" for line in LINES), *"\n\r\t "])
edits = st.lists(
    st.tuples(
        st.integers(0, len(TRIGRAM)),
        st.integers(0, 12),
        fragments.map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)
entries = st.tuples(
    st.sampled_from(["0", "-1", "-99", "5", "-1e-9"]),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=6),
    st.sampled_from(["", "0", "-1", "-99", "99"]),
)


def edited(content, changes):
    for place, length, fragment in changes:
        content = content[:place] + fragment + content[place + length :]
    return content


def listed(ngrams):
    """Lines that all parse, with gaps, repeats and markers in any place."""
    lines = [f"\\{len(w)}-grams:\n{p} {' '.join(w)} {backoff}" for p, w, backoff in ngrams]
    return "\n".join(["\\data\\", "\\1-grams:", "-1 茶", *lines, "\\end\\"]).encode()


@pytest.mark.parametrize(
    "contents",
    [
        edits.map(lambda changes: edited(TRIGRAM, changes)),
        edits.map(lambda changes: edited(gzip.compress(TRIGRAM, mtime=0), changes)),
        st.lists(entries, max_size=12).map(listed),
    ],
    ids=["edited", "compressed", "odd n-grams"],
)
def test_a_file_is_refused_or_can_be_used_and_written_back(fuzz, tmp_path, contents):
    def use(content):
        (tmp_path / "in.arpa").write_bytes(content)
        try:
            model = lm.load(tmp_path / "in.arpa")
        except InputError as error:
            assert "in.arpa" in str(error)
            return
        score = model.score("茶 水 酒")
        assert not math.isnan(score)
        model.save(tmp_path / "out.arpa")
        assert lm.load(tmp_path / "out.arpa").score("茶 水 酒") == pytest.approx(score, abs=1e-3)
        model.generate(2, seed=0, max_tokens=8)
        lm.mix([model, model.prune(threshold=1e-3)]).perplexity(["茶 水"])

    fuzz(use, contents, 80)

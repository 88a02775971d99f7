"""Parts whose checksums are right and whose content is not, so that the damage reaches kernels."""

import copy
import itertools
import json
import math
import os
import shutil
import sys
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import strategies as st

import imesys
from imesys import ImesysError, lm
from imesys.core._table import pack_table
from imesys.modelfile import _SPARE_BYTES as SPARE_BYTES, Part, is_part, model_folder, write_part
from imesys.pinyin.syllables import SYLLABLES
from imesys.userdata.formats.entries import Entry
from imesys.userdata.history import History
from imesys.userdata.index import index_path, take_snapshot

STORED = Path(__file__).parent.parent / "lm" / "stored"
SHIPPED = sorted(path.name for path in model_folder().glob("*") if is_part(path))
TEXT = "2024年3月5日，欧阳明远在杭州的南山银行花了三百元，买Wi-Fi和𠮷野家的长绿茶。克里斯还没还。"
KEYS = ["tashiyanjiushengwude", "zgrm", "woxiagnqu 3ge, xi'an de wifi", "nihaoshijei"]
ODD_VALUES = [None, -1, 0, 1, 7, 255, 2**16, 2**31, 2**70, -0.5, 1e300, math.nan, math.inf]
ODD_VALUES += ["", "x", "characters", True, [], [0], [[]], {}]


class ArrayDamage(NamedTuple):
    """A change to a seeded `share` of one array's items: a query touches few of a large one's."""

    which: int
    how: str
    share: float
    seed: int

    def apply(self, arrays, _):
        name = sorted(arrays)[self.which % len(arrays)]
        array, random = arrays[name], np.random.default_rng(self.seed)
        count = math.ceil(len(array) * self.share)
        if self.how == "missing":
            del arrays[name]
        elif self.how in {"shorter", "longer"}:
            arrays[name] = np.resize(
                array, len(array) + (count if self.how == "longer" else -count)
            )
        elif count:
            items = array.view(f"u{array.itemsize}").copy()
            places = slice(random.integers(len(array) // count), None, len(array) // count)
            old, top = items[places], np.iinfo(items.dtype).max
            items[places] = {
                "zero": lambda: 0,
                "ones": lambda: top,
                "next": lambda: old + 1,
                "previous": lambda: old - 1,
                "flipped": lambda: old ^ 1 << int(random.integers(8 * array.itemsize)),
                "random": lambda: random.integers(top, size=len(old), dtype=items.dtype),
                "swapped": lambda: random.choice(items, len(old)),
            }[self.how]()
            arrays[name] = items.view(array.dtype)


class ValueDamage(NamedTuple):
    """One value of a JSON document is replaced, or left out."""

    which: int
    value: object

    def apply(self, _, document):
        places = list(places_in(document))
        if places:
            owner, key = places[self.which % len(places)]
            if self.value is ...:
                del owner[key]
            else:
                owner[key] = copy.deepcopy(self.value)


def places_in(owner):
    """The places of a JSON value, with only the start of any long table."""
    keys = list(owner) if isinstance(owner, dict) else range(len(owner))
    for key in keys if len(keys) <= 16 else keys[:2]:
        yield owner, key
        if isinstance(owner[key], dict | list):
            yield from places_in(owner[key])


HOW = "random swapped ones zero next previous flipped shorter longer missing"
array_damage = st.builds(
    ArrayDamage,
    st.integers(0, 999),
    st.sampled_from(HOW.split()),
    st.sampled_from([1e-9, 0.001, 0.03, 0.3, 1]),
    st.integers(0, 999),
)
value_damage = st.builds(ValueDamage, st.integers(0, 999), st.sampled_from([..., *ODD_VALUES]))


@pytest.fixture(autouse=True)
def arrays_on_the_heap(monkeypatch):
    """AddressSanitizer sees no borders inside a mapped file, so each array gets its own block."""
    mapped, undamaged = Part.array, {}

    def copied(part, name, typecode):
        content = mapped(part, name, typecode).tobytes()
        return memoryview(content + bytes(SPARE_BYTES))[:-SPARE_BYTES].cast(typecode)

    def array(part, name, typecode):
        if not part.path.is_symlink():
            return copied(part, name, typecode)
        if (part.path.name, name) not in undamaged:
            undamaged[part.path.name, name] = copied(part, name, typecode)
        return undamaged[part.path.name, name]

    if "ASAN_OPTIONS" in os.environ:
        monkeypatch.setattr(Part, "array", array)


def write_damaged(source, damage, target):
    part = Part(source, None, sys.maxsize)
    arrays = {
        name: np.asarray(part.array(name, entry["type"])) for name, entry in part._entries.items()
    }
    damage.apply(arrays, part.meta)
    write_part(target, part.kind, part.version, part.meta, arrays)


def use_typing(folder):
    converter = imesys.Converter(model=folder)
    converter.add_word("栖云阁")
    converter.observe(TEXT)
    for keys in KEYS:
        converter.candidates(keys, 3, context=TEXT[:20])
    composition = imesys.Composition(converter, suggestions=True)
    for key in [*"xianzai", "down", "2", "space", "space"]:
        composition.press(key)
    imesys.check(TEXT, model=folder)


def use_segmenter(folder):
    segmenter = imesys.Segmenter(model=folder, adapt=True)
    segmenter.add_word("长绿茶")
    assert "".join(segmenter.segment(TEXT)) == TEXT
    segmenter.segment(TEXT, search=True)
    segmenter.tag(TEXT)
    segmenter.entities(TEXT)


def use_readings(folder):
    assert len(imesys.readings(TEXT, model=folder)) == len(TEXT)


def use_keywords(folder):
    imesys.keywords(TEXT, segmenter=imesys.Segmenter(model=folder))


USES = {
    use_typing: ("lexicon", "spellings", "words", "characters", "vectors", "lone-words"),
    use_segmenter: ("segmenter", "tagger", "entities"),
    use_readings: ("readings",),
    use_keywords: ("keywords",),
}


def use_language_model(model):
    model.info()
    model.token_scores("我 先 烧 酒")
    model.perplexity(["妈妈 喜欢 喝 绿茶 。", "火车 早上 八 点 开"])
    model.predict("我 先")
    model.generate(2, seed=0, max_tokens=8)


def use_backoff_model(path):
    model = lm.load(path)
    model.score("我 先 烧 水 ， 再 把 茶叶 放 进 锅 里 。")
    use_language_model(model)
    model.save(path.with_suffix(".arpa"))
    lm.mix([model, model.prune(threshold=1e-3)]).score("我 先 烧 水")


def use_topics(path):
    mixture = lm.TopicMixture.load(path)
    use_language_model(mixture)
    mixture.adapt(["我 先 烧 水"])


def use_suffixes(path):
    index = lm.SuffixArray.load(path)
    index.count("放 进 锅")
    use_language_model(index)


STORED_USES = {
    "exact-v1.lm": use_backoff_model,
    "quantized-v1.lm": use_backoff_model,
    "topics-v1.lm": use_topics,
    "maximum-entropy-v1.lm": lambda path: use_language_model(lm.MaximumEntropy.load(path)),
    "suffixes-v1.index": use_suffixes,
    "bloom-v1.index": lambda path: lm.BloomCounts.load(path).count("放 进 锅"),
}


# marisa-trie trusts its content, so only the checksum guards that part. The next test has it.
@pytest.mark.parametrize("name", [name for name in SHIPPED if name != "candidates.part"])
def test_a_part_of_the_shipped_model(fuzz, tmp_path, name):
    (use,) = [use for use, starts in USES.items() if name.startswith(starts)]
    use(model_folder())
    numbers = itertools.count()

    def use_damaged(damage):
        # Models are cached by their folder.
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        for other in set(SHIPPED) - {name}:
            (folder / other).symlink_to(model_folder().absolute() / other)
        try:
            write_damaged(model_folder() / name, damage, folder / name)
            use(folder)
        finally:
            shutil.rmtree(folder)

    fuzz(use_damaged, array_damage, 12, ImesysError)
    fuzz(use_damaged, value_damage, 4, ImesysError)


def test_damaged_tables_of_the_sources_are_refused(tmp_path):
    for name in set(SHIPPED) - {"candidates.part"}:
        (tmp_path / name).symlink_to(model_folder().absolute() / name)
    content = bytearray((model_folder() / "candidates.part").read_bytes())
    content[len(content) // 2] ^= 1
    (tmp_path / "candidates.part").write_bytes(content)
    with pytest.raises(imesys.ModelError, match="fails its checksum"):
        imesys.Composition(imesys.Converter(model=tmp_path))


def test_the_index_of_the_users_words(fuzz, tmp_path):
    words = [Entry(f"栖{chr(0x4E00 + n)}", ("qi", SYLLABLES[n % 400])) for n in range(3000)]
    with History(tmp_path / "history") as history:
        history.add([*words, Entry("栖云阁", ("qi", "yun", "ge"))])
        take_snapshot(history)
    index = index_path(tmp_path / "history")
    whole = Path(shutil.copy(index, tmp_path / "whole"))

    def use_damaged(damage):
        write_damaged(whole, damage, index)
        with imesys.Composition(history=tmp_path / "history") as composition:
            assert all(composition.press(key).candidates for key in "qiyungeqyqa")

    fuzz(use_damaged, array_damage | value_damage, 30)


@pytest.mark.parametrize("name", STORED_USES)
def test_a_model_from_the_toolkit(fuzz, tmp_path, name):
    STORED_USES[name](Path(shutil.copy(STORED / name, tmp_path)))

    def use_damaged(damage):
        write_damaged(STORED / name, damage, tmp_path / name)
        STORED_USES[name](tmp_path / name)

    fuzz(use_damaged, array_damage, 50, ImesysError)
    fuzz(use_damaged, value_damage, 20, ImesysError)


def test_a_users_model_in_the_lattice(fuzz, tmp_path):
    def use_damaged(damage):
        write_damaged(STORED / "quantized-v1.lm", damage, tmp_path / "own.lm")
        imesys.Segmenter(lm=tmp_path / "own.lm").segment("我先烧水，再把茶叶放进锅里。")
        imesys.Converter(lm=tmp_path / "own.lm").candidates("woxianshaoshui")

    fuzz(use_damaged, array_damage | value_damage, 15, ImesysError)


def test_the_manifest(fuzz, tmp_path):
    content = (STORED / "exact-v1.lm").read_bytes()
    length = int.from_bytes(content[8:12], "little")
    body = content[-json.loads(content[16 : 16 + length])["bytes"] :]

    def use_damaged(damage):
        manifest = json.loads(content[16 : 16 + length])
        damage.apply(None, manifest)
        encoded = json.dumps(manifest).encode()
        sizes = np.array([len(encoded), zlib.crc32(encoded)], "<u4").tobytes()
        header = content[:8] + sizes + encoded + bytes(8)
        (tmp_path / "model.lm").write_bytes(header + bytes(-len(header) % 64) + body)
        use_language_model(lm.load(tmp_path / "model.lm"))

    fuzz(use_damaged, value_damage, 100, ImesysError)


@pytest.mark.parametrize("keys", [[0, 0], [1, 0], [0, 3]])
def test_siblings_with_impossible_keys_are_refused(tmp_path, keys):
    def table(name, *columns):
        return pack_table(name, *(np.array(column, np.uint32) for column in columns))

    arrays = {
        "vocabulary": b"<unk>\n<s>\n</s>",
        **table("1-grams", [0, 0, 0], [0, 0, 0, 2], [0, 0, 0], [0, 0, 0]),
        **table("2-grams", keys, [0, 0, 0], [0, 0], [0, 0]),
    }
    write_part(tmp_path / "model.lm", "n-gram", 1, {"counts": [3, 2]}, arrays)
    with pytest.raises(imesys.ModelError, match="do not form a trie"):
        lm.load(tmp_path / "model.lm").save(tmp_path / "model.arpa")

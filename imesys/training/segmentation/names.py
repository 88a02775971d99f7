"""Trains the classifier of names of several words, on the corpus's brackets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.evaluation.corpora import Bracket, GoldSentence
from imesys.segmentation.entities.names import (
    MAX_WORDS,
    OWN_FEATURES,
    SPAN_LABELS,
    Spans,
    hash_text,
)
from imesys.segmentation.tagging.tagsets import Token
from imesys.training.dictionaries import ListedWord
from imesys.training.segmentation import _softmax

MAX_WEIGHTS = 600_000
EPOCHS = 5
RATE = 0.12
DROPOUT = 0.5
_LABEL_OF_BRACKET = {"nt": SPAN_LABELS.index("ON"), "ns": SPAN_LABELS.index("LN")}
_KNOWN = {"known_persons": "PN", "known_places": "LN", "known_organisations": "ON"}
_SHORT = {"short_places": "LN", "short_organisations": "ON"}
_CONTEXT = 4  # words on either side of a name that is put in another's place
_MAX_BORROWED = 6000
_MAX_COMPANIES = 1500
_ORDERS = ("{brand}{trade}({place})", "{brand}({place}){trade}", "{place}{brand}{trade}")
_FORMS = ("有限公司", "有限公司", "股份有限公司", "有限责任公司")
_TRADES = (
    "科技 信息技术 网络科技 电子 软件 贸易 商贸 实业 投资 资产管理 物流 文化传媒 生物医药 "
    "医疗器械 新材料 新能源 食品 餐饮管理 建筑工程 置业 咨询 教育科技 汽车销售 智能装备 服饰"
)


class NameModel(NamedTuple):
    meta: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def train(
    sentences: list[GoldSentence],
    entries: dict[str, list[ListedWord]],
    fold: Callable[[str], str],
    tag: Callable[[list[str]], list[list[Token]]],
) -> NameModel:
    sentences = [sentence._replace(words=[*map(fold, sentence.words)]) for sentence in sentences]
    organisations = [fold(entry.word) for entry in entries["organisations"]]
    sentences += _borrowed(sentences, tag(organisations))
    sentences += _borrowed(sentences, tag([*map(fold, _companies(entries))]))
    heads = _heads(sentences)
    listed = np.unique(np.array([hash_text(name) for name in organisations[::2]], np.uint32))
    spans = Spans(heads, listed.tolist())

    rows, labels = [[0]], [0]
    for words, tags, brackets in sentences:
        gold = {(start, end): _LABEL_OF_BRACKET.get(kind, 0) for start, end, kind in brackets}
        for start, end in spans.candidates(words, tags):
            rows.append(spans.features(words, tags, start, end))
            labels.append(gold.get((start, end), 0))
    features = np.zeros((len(rows), max(map(len, rows))), np.uint32)
    for padded, row in zip(features, rows, strict=True):
        padded[: len(row)] = row
    weights = _softmax.fit(
        features,
        np.uint64(1) << np.array(labels, np.uint64),
        np.full(len(labels), DROPOUT, np.float32),
        OWN_FEATURES,
        size=min(MAX_WEIGHTS, 1000 + 100 * len(labels)),
        epochs=EPOCHS,
        rate=RATE,
        inertia=1.0,
    )

    def labelled(kinds: dict[str, str]) -> dict[str, str]:
        return {fold(entry.word): label for kind, label in kinds.items() for entry in entries[kind]}

    # Half of the list was unknown in training, so that the classifier does not lean on it.
    listed = np.unique(np.array([hash_text(name) for name in organisations], np.uint32))
    meta = {"heads": heads, "known": labelled(_KNOWN), "abbreviations": labelled(_SHORT)}
    return NameModel(meta, {"weights": weights, "listed": listed})


def _heads(sentences: list[GoldSentence]) -> list[str]:
    """The words that end names, and with a `$` the characters that end several such words."""
    words = {
        sentence.words[bracket.end - 1]
        for sentence in sentences
        for bracket in sentence.brackets
        if bracket.tag in _LABEL_OF_BRACKET
    }
    ends = Counter(word[-1] for word in words)
    return sorted(words | {end + "$" for end, count in ends.items() if count >= 5})


def _companies(entries: dict[str, list[ListedWord]]) -> Iterator[str]:
    """Made-up names of companies as they are registered today: 某某科技（某地）有限公司."""
    brands = [entry.word for entry in entries["brands"] if 1 < len(entry.word) < 4]
    places = [entry.word for entry in entries["places"] if len(entry.word) == 2]
    pools = (brands, places, _TRADES.split(), _FORMS, _ORDERS)
    random = np.random.RandomState(0)
    for _ in range(_MAX_COMPANIES if brands and places else 0):
        brand, place, trade, form, order = (pool[random.randint(len(pool))] for pool in pools)
        yield order.format(brand=brand, place=place, trade=trade) + form


def _borrowed(
    sentences: list[GoldSentence], organisations: list[list[Token]]
) -> Iterator[GoldSentence]:
    """The corpus's contexts around listed organisations, which are of more kinds than its own."""
    places = [
        (sentence, bracket)
        for sentence in sentences
        for bracket in sentence.brackets
        if bracket.tag == "nt"
    ]
    heads = Counter(name[-1].text for name in organisations if name)
    usable = [
        name
        for name in organisations
        if 1 < len(name) <= MAX_WORDS
        and heads[name[-1].text] >= 5
        and any(token.tag[:2] in ("ns", "nz", "nt", "nr") for token in name)
    ]
    random = np.random.RandomState(0)
    for index in random.permutation(len(usable))[: min(_MAX_BORROWED, len(places))]:
        name, ((words, tags, brackets), place) = usable[index], places[random.randint(len(places))]
        first = max([place.start - _CONTEXT, 0, *(b.end for b in brackets if b.end <= place.start)])
        stop = min([place.end + _CONTEXT, *(b.start for b in brackets if b.start >= place.end)])
        before, after = slice(first, place.start), slice(place.end, stop)
        start = place.start - first
        yield GoldSentence(
            [*words[before], *(token.text for token in name), *words[after]],
            [*tags[before], *(token.tag for token in name), *tags[after]],
            [Bracket(start, start + len(name), "nt")],
        )

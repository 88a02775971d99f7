"""The surnames that are not read as their characters usually are, and where a text has them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from imesys.segmentation.analyzer import Analyzer
from imesys.segmentation.tagging._standards import Standard
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG, Token

# Model-labelled. Of two readings that families use, this is the commoner.
_READINGS = (
    "曾 zeng1, 单 shan4, 解 xie4, 区 ou1, 仇 qiu2, 查 zha1, 朴 piao2, 任 ren2, 华 hua4, "
    "盖 ge3, 纪 ji3, 燕 yan1, 缪 miao4, 翟 zhai2, 葛 ge3, 乐 yue4, 覃 qin2, 种 chong2, "
    "秘 bi4, 繁 po2, 员 yun4, 召 shao4, 折 she2, 冼 xian3, 薄 bo2, 卜 bu3, 尉 wei4, "
    "应 ying1, 过 guo1, 都 du1, 那 na1, 哈 ha3, 宁 ning4, 曲 qu1, 谌 chen2, 隗 kui2, "
    "尉迟 yu4 chi2, 万俟 mo4 qi2, 长孙 zhang3 sun1, 令狐 ling2 hu2, 澹台 tan2 tai2, "
    "皇甫 huang2 fu3, 单于 chan2 yu2"
)
SURNAMES = dict(entry.split(maxsplit=1) for entry in _READINGS.split(", "))
_ANY_SURNAME = re.compile("|".join(sorted(SURNAMES, key=len, reverse=True)))
_FAMILIAR = ("老", "小")
_COMMON_SURNAMES = "王李张刘陈杨"
# These are function words far more often than surnames.
_SELDOM_SURNAMES = frozenset("都那过应种员")
_QUALIFIERS = frozenset(["ns", "nz", "j", "b", "m", "r"])


def find_surnames(text: str, analyzer: Analyzer) -> Iterator[tuple[int, str]]:
    """The offset and the folded form of each of SURNAMES that begins a person's name."""
    folded = analyzer.model.alphabet.fold(text)
    if not _ANY_SURNAME.search(folded):
        return
    engine = analyzer.engine(Standard.DEFAULT, True, False)  # the words of `segment`, tagged
    (tokens,) = engine.tokens([folded], Token, analyzer.model.tagger.names)
    for index, (word, tag, start, end) in enumerate(tokens):
        if tag in (FULL_NAME_TAG, "nr"):
            familiar = len(word) == 2 and word.startswith(_FAMILIAR)
            found = _ANY_SURNAME.match(folded, start + familiar, end)
            # Any other `nr` is a given or foreign name, unless the surname is all or most of it.
            if found and (tag == FULL_NAME_TAG or found.end() == end or len(found[0]) > 1):
                yield found.start(), found[0]
        elif word in SURNAMES and _starts_missed_name(tokens, index, analyzer):
            yield start, word


def _starts_missed_name(tokens: list[Token], index: int, analyzer: Analyzer) -> bool:
    """The segmenter may miss a name whose halves are both words, such as 曾 and 国庆.

    The second half counts as a given name if the dictionary has other persons who are called so.
    """
    if tokens[index].text in _SELDOM_SURNAMES or index + 1 == len(tokens):
        return False
    given = tokens[index + 1]
    if len(given.text) != 2 or given.tag == "n":  # a title, as in 任经理
        return False
    if index and tokens[index - 1].tag in _QUALIFIERS:  # 高新/区/建国/路
        return False
    names = (surname + given.text for surname in _COMMON_SURNAMES)
    return any(analyzer.frequency(name) and analyzer.is_person(name) for name in names)

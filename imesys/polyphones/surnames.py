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


def find_surnames(text: str, analyzer: Analyzer) -> Iterator[tuple[int, str]]:
    """The offset and the folded form of each of SURNAMES that begins a person's name."""
    folded = analyzer.model.alphabet.fold(text)
    if not _ANY_SURNAME.search(folded):
        return
    engine = analyzer.engine(Standard.DEFAULT, True, False)  # the words of `segment`, tagged
    for word, tag, start, end in engine.tokens([folded], Token, analyzer.model.tagger.names)[0]:
        if tag in (FULL_NAME_TAG, "nr"):
            familiar = len(word) == 2 and word.startswith(_FAMILIAR)
            found = _ANY_SURNAME.match(folded, start + familiar, end)
            # Any other `nr` is a given or foreign name, unless the surname is all or most of it.
            if found and (tag == FULL_NAME_TAG or found.end() == end or len(found[0]) > 1):
                yield found.start(), found[0]

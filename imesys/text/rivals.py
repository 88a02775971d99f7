"""Other encodings whose bytes can pass for Chinese. They are scored only to be refused."""

import re

from imesys.text.chinese import character_points

_NO_POINTS = -1000
_FREQUENT_HANGUL = (
    "가각간갈감강같개거건것게겠결경계고공과관교구국그금기까나날남내너네년노는능니다단당대더데"
    "도동되된될두드든들디때또라람래러런레려력로록료류르른를름리마만많말매면명모목못무문물미바"
    "반받발방버번법변보복본부분비사산상새생서선설성세소속수스습시식신실십씨아안않알야약어언없"
    "었업에여연열영예오와요용우운원위유으은을음의이인일임입있자작잘장재저적전정제조종좋주중지"
    "진집차참체최추출치크키타터트파패표프필하학한할함합해했행현형호화확회후"
)
_FREQUENT_RUSSIAN = "оеаинтсрвлкмдпу"


def rival_points(sample: bytes) -> int:
    """The points that a reading of `sample` as Chinese must beat."""
    return max(rival(sample) for rival in (_damaged_utf8, _western, _russian, _korean, _japanese))


def _beyond_ascii(sample: bytes, codec: str) -> str:
    return re.sub("[\0-\x7f]+", "", sample.decode(codec, "replace"))


def _damaged_utf8(sample: bytes) -> int:
    text = _beyond_ascii(sample, "utf-8")
    if text == "\ufffd" and re.search(rb"[\xe4-\xe9][\x80-\xbf]", sample):
        return 4  # one character that lost its last byte, which no lone GBK character beats
    han = "".join(re.findall("[\u4e00-\u9fff]", text))
    return character_points(han) if han and 2 * len(han) >= len(text) else _NO_POINTS


def _western(sample: bytes) -> int:
    """In Latin-1, accented letters stand alone among plain ones. Chinese bytes come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    in_words = re.findall(
        rb"(?<![\x80-\xff])[\xc0-\xff](?=[a-z])|(?<=[A-Za-z])[\xdf-\xff]{1,2}(?![\x80-\xff])",
        sample,
    )
    has_words = re.search(rb"[A-Za-z]{2}", sample)
    return 5 * len(in_words) if has_words and 2 * len(in_words) > len(runs) else _NO_POINTS


def _russian(sample: bytes) -> int:
    for codec in ("cp1251", "koi8_r"):
        text = _beyond_ascii(sample, codec)
        is_frequent = 5 * sum(letter in _FREQUENT_RUSSIAN for letter in text.lower()) >= 3 * len(
            text
        )
        if len(text) >= 4 and is_frequent and re.fullmatch("([А-Я]?[а-я]{2,})++", text):
            return 0
    return _NO_POINTS


def _korean(sample: bytes) -> int:
    """EUC-KR reads as everyday GBK characters, but only as the first half of them."""
    text = _beyond_ascii(sample, "euc_kr").removesuffix("\ufffd")
    letters = [character for character in text if character >= "\u3400"]
    if len(letters) < 3 or not all("가" <= letter <= "힣" for letter in letters):
        return _NO_POINTS
    # It starts behind, since a few GBK characters may be frequent syllables by chance.
    return sum(5 if letter in _FREQUENT_HANGUL else -2 for letter in letters) - 6


def _japanese(sample: bytes) -> int:
    """The kana of EUC-JP read as some of Big5's commonest characters."""
    text = _beyond_ascii(sample, "euc_jp").removesuffix("\ufffd")
    kana = len(re.findall("[ぁ-ヶー]", text))
    is_japanese = kana >= 3 and 3 * kana >= len(text) and "\ufffd" not in text
    return 4 * len(text) if is_japanese else _NO_POINTS

import gzip
import json
import random
import subprocess
import sys
from array import array

import pytest
from hypothesis import given, strategies as st

import imesys
from imesys.evaluation.readings import read_questions, score_readings
from imesys.modelfile import Part, model_folder, write_part
from imesys.pinyin.tones import format_reading, parse_reading
from imesys.polyphones.reader import KIND, PART_FILE, VERSION


def spelled(text, tones="digits"):
    return " ".join(imesys.readings(text, tones=tones))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("分行行长重新调整", "fen1 hang2 hang2 zhang3 chong2 xin1 tiao2 zheng3"),
        ("我得走了", "wo3 dei3 zou3 le5"),
        ("他跑得很快", "ta1 pao3 de5 hen3 kuai4"),
        ("她高兴地笑了", "ta1 gao1 xing4 de5 xiao4 le5"),
        ("孩子长得很高", "hai2 zi5 zhang3 de5 hen3 gao1"),
        ("这条路很长", "zhe4 tiao2 lu4 hen3 chang2"),
        ("一只猫只吃鱼", "yi1 zhi1 mao1 zhi3 chi1 yu2"),
        ("他还没还钱", "ta1 hai2 mei2 huan2 qian2"),
        ("昨晚没睡着", "zuo2 wan3 mei2 shui4 zhao2"),
        ("朋友的东西", "peng2 you5 de5 dong1 xi5"),
        ("听音乐很快乐", "ting1 yin1 yue4 hen3 kuai4 le4"),
    ],
)
def test_polyphones_follow_word_and_context(text, expected):
    assert spelled(text) == expected


@pytest.mark.parametrize(
    ("other", "simplified"),
    [
        ("分行行長重新調整", "分行行长重新调整"),
        ("頭髮很乾淨", "头发很干净"),
        ("他看著我", "他看着我"),
        ("⼤⼩事", "大小事"),
        ("银⾏⾏⻓", "银行行长"),
        ("银\ufa08", "银行"),
    ],
)
def test_traditional_and_look_alike_characters_read_the_same(other, simplified):
    assert spelled(other) == spelled(simplified)


@pytest.mark.parametrize(
    ("text", "index", "expected"),
    [
        ("记者单丽华报道", 2, "shan4"),
        ("記者單麗華報道", 2, "shan4"),
        ("主任解志刚说", 2, "xie4"),
        ("主任查文斌说", 2, "zha1"),
        ("记者尉迟明华报道", 2, "yu4"),
        ("记者单独采访了他", 2, "dan1"),
        ("经理解决了问题", 2, "jie3"),
        ("联系人：曾国庆", 4, "zeng1"),
        ("他曾爱国", 1, "ceng2"),
        ("他现在任经理", 3, "ren4"),
        ("高新区建国路", 2, "qu1"),
    ],
)
def test_a_surname_is_read_as_one_only_in_a_name(text, index, expected):
    assert imesys.readings(text, tones="digits")[index] == expected


def test_a_word_that_lies_across_a_cut_lends_no_reading():
    assert imesys.segment("她等着重启电脑")[-3:] == ["着", "重启", "电脑"]
    assert "zhe5 chong2" in spelled("她等着重启电脑")
    assert "zhuo2 zhong4" in spelled("她着重讲了安全")


def test_tones_are_marks_digits_or_none():
    assert imesys.readings("绿的a1") == ["lǜ", "de", "a", "1"]
    assert spelled("绿的", "digits") == "lv4 de5"
    assert spelled("绿的", "none") == "lv de"


@pytest.mark.parametrize("marked", ["hǎo", "lüè", "jiǔ", "guì", "dōu", "xióng", "ńg", "ḿ", "ma"])
def test_the_mark_goes_on_the_right_letter(marked):
    assert format_reading(parse_reading(marked), "marks") == marked


def test_every_stored_reading_is_a_syllable():
    stored = Part(model_folder() / PART_FILE, KIND, VERSION).meta["readings"]
    assert len(stored) > 1200
    assert [parse_reading(reading) for reading in stored] == stored


def test_every_character_of_the_basic_block_that_gbk_has_is_read():
    text = "".join(map(chr, range(0x4E00, 0x9FA6)))
    unread = [item for item in imesys.readings(text) if item >= "一"]
    assert len(unread) < 20


@given(st.text(st.characters(codec=None) | st.sampled_from("长行得\0\ud800")))
def test_any_text_gives_one_item_a_character(text):
    for character, item in zip(text, imesys.readings(text, tones="digits"), strict=True):
        assert item == character or parse_reading(item) == item


def test_wrong_arguments_say_what_to_pass():
    with pytest.raises(TypeError, match="must be a str"):
        imesys.readings("好".encode())
    with pytest.raises(imesys.InputError, match="'digits'"):
        imesys.readings("好", tones="numbers")


def test_the_command_keeps_other_text_and_gives_offsets(cli):
    assert cli("pinyin", "-t", "用 iOS17重装。").stdout == "yòng iOS17 chóng zhuāng 。\n"
    assert json.loads(cli("pinyin", "--json", "--tones", "digits", "-t", "a👍雨").stdout) == [
        {"text": "雨", "reading": "yu3", "start": 2, "end": 3}
    ]


def test_reading_imports_no_heavy_library():
    script = (
        "import imesys, sys; imesys.readings('好'); print({'numpy', 'pypinyin'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-X", "utf8", "-c", script]).strip() == b"set()"


@pytest.mark.parametrize("seed", range(24))
def test_a_part_with_wrong_numbers_gives_an_error_or_some_reading(tmp_path, seed):
    part = Part(model_folder() / PART_FILE, KIND, VERSION)
    types = dict.fromkeys(["pages", "symbols", "views", "starts", "choices"], "H")
    types |= {"templates": "h", "slots": "I"}
    arrays = {name: array(code, part.array(name, code).tobytes()) for name, code in types.items()}
    chance = random.Random(seed)
    values = arrays[list(types)[seed % len(types)]]
    if seed % 3:
        for _ in range(50):
            values[chance.randrange(len(values))] = chance.randrange(1 << 15)
    else:
        del values[chance.randrange(len(values)) :]
    write_part(tmp_path / PART_FILE, KIND, VERSION, part.meta, arrays)
    text = "".join(map(chr, range(0x4E00, 0xA000)))
    try:
        assert len(imesys.readings(text, model=tmp_path)) == len(text)
    except imesys.ModelError as error:
        assert "damaged" in str(error)


def test_a_stored_part_of_version_1_opens(root, tmp_path):
    stored = (root / "tests/polyphones/readings-v1.part.gz").read_bytes()
    (tmp_path / PART_FILE).write_bytes(gzip.decompress(stored))
    assert imesys.readings("银行，行", model=tmp_path) == ["yín", "háng", "，", "xíng"]


def test_the_hard_polyphones_of_everyday_speech_are_mostly_right(root):
    """The sentences are model-written and model-labelled."""
    asked, right, _ = score_readings(read_questions(root / "tests/polyphones/everyday.tsv"))
    assert right / asked > 0.92


def test_gold_files_are_scored_and_checked(tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text("银行\t1\tháng\n\n银行\t1\thang4\n银行\t1\txing2\n", "utf-8")
    assert score_readings(read_questions(gold)) == (3, 1, 2)
    gold.write_text("银行\t2\thang2\n", "utf-8")
    with pytest.raises(imesys.InputError, match="line 1"):
        list(read_questions(gold))

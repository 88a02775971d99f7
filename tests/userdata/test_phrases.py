"""Custom phrases: fcitx5's form, positions and date fields."""

import time

import pytest
from hypothesis import given, strategies as st

from imesys.conversion.phrases import Phrase, fill_in
from imesys.errors import InputError
from imesys.userdata.formats.files import read_dictionary
from imesys.userdata.formats.phrases import join_phrase_lines, parse_phrase, phrase_line


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("ma,3=玛", Phrase("ma", "玛", 3)),
        ("OK,1=好的", Phrase("OK", "好的")),
        ('hi,1="Good morning"', Phrase("hi", "Good morning")),
        (r'hi,1="早\n安 \"你\" \\n"', Phrase("hi", '早\n安 "你" \\n')),
        (r"lj,1=C:\new", Phrase("lj", r"C:\new")),
        (r'lj,1="C:\temp"', Phrase("lj", r'"C:\temp"')),
        ('yh,1="', Phrase("yh", '"')),
        ("jg,1=#$$5", Phrase("jg", "$5")),
        ("nf,2=#${year}年", Phrase("nf", "${year}年", 2, is_template=True)),
        ('sj,1="#$fullhour 点"', Phrase("sj", "$fullhour 点", is_template=True)),
        ('ht="#$year"', Phrase("ht", '"#$year"')),
    ],
)
def test_a_phrase_is_read_as_fcitx5_reads_it(line, phrase):
    assert parse_phrase(line) == phrase


def test_several_lines_and_what_we_cannot_hold(tmp_path):
    lines = [
        "; a comment",
        "sg,1=",
        "春眠",
        "# 不觉晓",
        "",
        "  处处",
        "gb,-2=",
        "关掉的",
        "ma,1=玛",
    ]
    lines += ["ll,0=零", "xq,1=#$lunar", "zb,1=甲\t乙", "kd,1=", "ch,1=", "长" * 1001]
    (tmp_path / "customphrase").write_text("\n".join(lines), "utf-8")
    dictionary = read_dictionary(tmp_path / "customphrase")
    assert dictionary.phrases == [Phrase("sg", "春眠\n# 不觉晓\n\n  处处"), Phrase("ma", "玛")]
    assert not dictionary.entries
    causes = ["switched off", "switched off", "'lunar'", "control", "empty", "longer than"]
    assert all(cause in why for cause, why in zip(causes, dictionary.skipped, strict=True))


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("$year-$month_mm-$day_dd $fullhour:$minute:$second", "2031-02-09 12:05:20"),
        ("$year_yy/$month/$day $weekday $halfhour$ampm", "31/2/9 0 12PM"),
        ("$year_cn年$month_cn月$day_cn日周$weekday_cn", "二〇三一年二月九日周日"),
        ("$ampm_cn$halfhour_cn点$minute_cn分$second_cn秒", "下午十二点零五分二十秒"),
        ("${day}th $$day $1 ${day $", "9th $day $1 ${day $"),
    ],
)
def test_fields(template, text):
    assert fill_in(template, time.strptime("2031-02-09 12:05:20", "%Y-%m-%d %H:%M:%S")) == text


def test_a_phrase_has_its_position_in_typing_and_in_convert(cli, new_typist):
    cli("dict", "import", "-", input='ma,3=玛雅人\nnf,1=#$year年\nqm,1="顺颂\\n时祺"\n')
    assert (
        cli("dict", "add", "--keys", "ma", "--position", "2", "码农").stdout == "added ma,2=码农\n"
    )
    typist = new_typist(history=True)
    assert typist.page("ma")[1:3] == ("码农", "玛雅人")
    assert typist.type("qm ") == "顺颂\n时祺"
    assert cli("convert", "--user", "-n", "4", "ma").stdout.split("\t")[1:3] == ["码农", "玛雅人"]
    years = time.localtime().tm_year, time.localtime(time.time() + 600).tm_year
    converted = cli("convert", "--user", "nf,qm").stdout
    assert converted in [f"{year}年,顺颂 时祺\n" for year in years]
    assert "顺颂" not in cli("convert", "qm").stdout


texts = st.lists(st.sampled_from([*'好a#$"\\n\n {}=,', "$day"]), max_size=8).map("".join)


@given(texts.filter(str.strip), st.integers(1, 3))
def test_any_phrase_is_exported_on_one_line_and_read_back(text, position):
    line = phrase_line(Phrase("dz", text, position))
    assert ("\n" in line, line.rstrip()) == (False, line)
    assert parse_phrase(line) == Phrase("dz", text, position)


@given(st.lists(st.tuples(st.sampled_from(["", "a,1=", "a,-1=", "a,0=", "a=", "a,2=#"]), texts)))
def test_any_lines_are_read_or_refused(pieces):
    for _, line in join_phrase_lines(enumerate("\n".join(map("".join, pieces)).split("\n"))):
        try:
            phrase = parse_phrase(line)
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert not phrase or parse_phrase(phrase_line(phrase)) == phrase

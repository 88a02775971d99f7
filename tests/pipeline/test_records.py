import csv
import io
import json

import pytest
from hypothesis import assume, given, strategies as st

from imesys import InputError
from imesys.pipeline.jobs import Job
from imesys.pipeline.rendering import Renderer
from imesys.pipeline.tables import read_rows

SHOUT = Renderer(lambda texts, place: [text.upper() for text in texts], "text", "loud")


def rendered(text, **part):
    return b"".join(Job(SHOUT, **part).output([io.StringIO(text)])).decode()


@pytest.mark.parametrize(
    ("table", "column", "expected"),
    [
        ('id,say\n"007",hi\n', "say", 'id,say,say_loud\n"007",hi,HI\n'),
        ("say;id\r\na, b;1", "say", 'say;id;say_loud\na, b;1;"A, B"\n'),
        ("Notes\n\nid, say\n1,a\n\n,\n", "say", "Notes\n\nid, say,say_loud\n1,a,A\n\n,,\n"),
        ('say,id\n"a\n""b""",1\n', "say", 'say,id,say_loud\n"a\n""b""",1,"A\n""B"""\n'),
        ('1\t"a\n2\t"b" c\n', "2", '1\t"a\t"""A"\n2\t"b" c\t"""B"" C"\n'),
        ("a,1\nb,2\n", "1", "a,1,A\nb,2,B\n"),
        ("id,2024\n1,a\n", "2024", "id,2024,2024_loud\n1,a,A\n"),
        ("say\na\n", "say", "say,say_loud\na,A\n"),
        ("ID,Say\n1,a\n", "say", "ID,Say,Say_loud\n1,a,A\n"),
        ("", "say", ""),
        ("say,,\nid,say,n\n1,a,2\n", "say", "say,,\nid,say,n,say_loud\n1,a,2,A\n"),
        ("Say\n\nsay\tid\na\t1\n", "say", "Say\n\nsay\tid\tsay_loud\na\t1\tA\n"),
        (",say,\nby,me,\nid,say,n\n", "say", ",say,\nby,me,\nid,say,n,say_loud\n"),
        (",say\n0,say\n", "say", ",say,say_loud\n0,say,SAY\n"),
        (",say\nx,a\ny,say\n", "say", ",say,say_loud\nx,a,A\ny,say,SAY\n"),
        ('id\tsay\n1\t"a\nb"\n', "say", 'id\tsay\tsay_loud\n1\t"a\nb"\t"A\nB"\n'),
        ('id\tsay\n"1\ta"\n', "say", 'id\tsay\tsay_loud\n"1\ta"\t"A"""\n'),
    ],
)
def test_a_cell_is_added_and_the_rest_is_copied(table, column, expected):
    assert rendered(table, column=column) == expected


@pytest.mark.parametrize("between", [0, 1, 50])
@pytest.mark.parametrize(("header", "column"), [("id\tsay\n", "say"), ("", "2")])
def test_stray_quotes_in_tsv_do_not_join_rows(header, column, between):
    table = header + '1\t"a\n' + "2\tb\n" * between + '3\tc 15"\n4\td\n'
    rows = rendered(table, column=column).splitlines()[bool(header) :]
    assert rows == ['1\t"a\t"""A"', *["2\tb\tB"] * between, '3\tc 15"\t"C 15"""', "4\td\tD"]


def test_a_stray_quote_does_not_hold_the_rest_of_the_table():
    lines = iter(['1\t"a', *["2\tb"] * 1000])
    assert next(read_rows(lines, 1, "\t", "table")).cells == ["1", '"a']
    assert len(list(lines)) > 900


@pytest.mark.parametrize(("codec", "mark"), [("utf-8-sig", 1), ("utf-16", 1), ("utf-8", 0)])
def test_a_table_file_keeps_its_byte_order_mark(cli, tmp_path, codec, mark):
    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("say,id\n雨,1\n", codec)
    expected = "say,id,say_words\n雨,1,雨\n"
    cli("segment", source, "--column", "say", "-o", target)
    assert target.read_text("utf-8") == "\ufeff" * mark + expected
    assert cli("segment", source, "--column", "say").stdout == expected


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-1", "@a", " =1", "＝1"])
def test_the_added_cell_is_never_a_formula(cell):
    assert rendered(f"x,{cell}", column="2") == f"x,{cell},'{cell.upper()}\n"


def test_a_cell_may_be_long():
    assert rendered("id,say\n1," + "a" * 300_000, column="say").endswith("," + "A" * 300_000 + "\n")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("id,text\n1,a\n", "no column is headed 'say' \\(found id, text\\)"),
        ('id,say\n1,"a\nb"\n2,b,c\n', "line 4: expected 2 cells, found 3"),
        ('id,say\n1,a\n2,"b\n', "line 3: broken quoting"),
        ("say,say_loud\n", "line 1: the header already has"),
        ("say,say\n", "line 1: the header must hold"),
    ],
)
def test_a_broken_table_is_reported_by_line(table, cause):
    with pytest.raises(InputError, match=cause):
        rendered(table, column="say")


def test_rows_before_a_broken_one_are_written():
    output = Job(SHOUT, column="say").output([io.StringIO("id,say\n1,a\n2\n")])
    assert next(output) == b"id,say,say_loud\n1,a,A\n"


@given(st.lists(st.tuples(*[st.text('a好,;\t" \n')] * 2)), st.sampled_from(",;\t"))
def test_the_csv_module_reads_back_what_it_wrote(rows, delimiter):
    # With both of these in a row of TSV, its lines may look like rows with stray quotes.
    assume(delimiter != "\t" or not any({"\t", "\n"} <= set("".join(row)) for row in rows))
    table = io.StringIO()
    csv.writer(table, delimiter=delimiter).writerows([("id", "say"), *rows])
    _, *found = csv.reader(
        io.StringIO(rendered(table.getvalue(), column="say")), delimiter=delimiter
    )
    assert found == [[key, say, say.upper()] for key, say in rows]


def test_a_field_is_added_and_the_rest_is_copied():
    lines = '{"n":1.50,"say":"a\\"\\ud800"} \n\n{"say": null}\n'
    assert rendered(lines, field="say") == (
        '{"n":1.50,"say":"a\\"\\ud800", "say_loud": "A\\"\\ud800"}\n\n'
        '{"say": null, "say_loud": null}\n'
    )


def test_a_list_is_added_as_a_list(cli):
    done = cli("pinyin", "--json", "--field", "say", input='{"say": "雨"}')
    assert json.loads(done.stdout)["say_pinyin"][0]["reading"] == "yǔ"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"say": ', "not JSON"),
        ("[]", "not a JSON object"),
        ('{"text": "a"}', "no field 'say'"),
        ('{"say": 1}', "field 'say' is not a string"),
        ('{"say": "a", "say_loud": 0}', "there is already"),
        pytest.param("[" * 200_000, "the JSON is nested", id="deep"),
    ],
)
def test_a_broken_object_is_reported_by_line(line, cause):
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        rendered('{"say": "a"}\n' + line, field="say")


@given(st.text('a1,;|\t"\n\0{}[]:'), st.sampled_from(["column", "field"]), st.sampled_from("a120"))
def test_any_text_gives_whole_lines_or_an_input_error(text, part, name):
    try:
        output = rendered(text, **{part: name})
    except InputError as error:
        assert str(error).startswith("input")
    else:
        assert output[-1:] in ("", "\n")

"""Any bytes through the reader, and any text as a table."""

import io

from hypothesis import strategies as st

from imesys import InputError
from imesys.pipeline.jobs import Job
from imesys.pipeline.rendering import Renderer
from imesys.text.reading import read_lines

WORDS = ["茶", "目录", "小说", "鐵路", "é", "ι", "€", "날씨", "です", "a", "5", " ", "\n", "\r"]
CODECS = ["utf-8", "gb18030", "cp950", "euc_kr", "cp1252", "utf-16-le"]
ODD_BYTES = [b"\x80", b"\x81\x30", b"\xff", b"PK\x03\x04", b"\xef\xbb\xbf"]
CELLS = ["say", "Say", "1", "好", '"', '""', "\t", "\t", ",", ",", "\n", "\n", " ", "\ufeff"]

encoded = st.builds(str.encode, st.sampled_from(WORDS), st.sampled_from(CODECS), st.just("ignore"))
pieces = st.one_of(encoded, encoded, st.sampled_from(ODD_BYTES), st.binary(max_size=3))


def test_bytes_are_refused_or_read_without_loss(fuzz):
    def use(case):
        data, encoding = case
        text = "\n".join(read_lines(io.BytesIO(data), encoding))
        assert "\r" not in text
        if b"\0" not in data and not data.startswith((b"\xff\xfe", b"\xfe\xff")):
            assert text.count(" ") == data.count(b" ")

    cases = st.tuples(st.lists(pieces, max_size=8).map(b"".join), st.sampled_from([None, "gbk"]))
    fuzz(use, cases, 300, InputError)


def test_a_table_is_refused_or_copied_whole(fuzz):
    marker = Renderer(lambda texts, place: ["§"] * len(texts), "text", "§")

    def use(case):
        table, column = case
        output = b"".join(Job(marker, column=column).output([io.StringIO(table)])).decode()
        lines = table.removeprefix("\ufeff").removesuffix("\n").split("\n")
        if output or table.replace("\ufeff", "").strip():
            for line, written in zip(lines, output[:-1].split("\n"), strict=True):
                assert written == line or (written.startswith(line) and written.endswith("§"))

    tables = st.lists(st.sampled_from(CELLS), max_size=30).map("".join)
    fuzz(use, st.tuples(tables, st.sampled_from(["say", "1", "2"])), 300, InputError)

import pytest

from imesys.errors import InputError
from imesys.terminal.editor.document import LARGEST_FILE, Document


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize(
    "form", ["我们的天气\n很好{}\n", "我们的天气\r\n很好{}", "我们\r\n的天气\n{}"]
)
def test_only_the_edit_changes(tmp_path, encoding, form):
    path = tmp_path / "a.txt"
    path.write_bytes(form.format("。").encode(encoding))
    document = Document(path, None)
    document.save(document.text + "好")
    assert path.read_bytes() == form.format("。好").encode(encoding)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_new_line_ends_as_the_others_do(tmp_path, end):
    path = tmp_path / "a.txt"
    path.write_bytes(f"一{end}".encode())
    document = Document(path, None)
    document.save(document.text + "\n二")
    assert path.read_bytes() == f"一{end}二{end}".encode()


def test_a_character_that_the_encoding_lacks_is_refused(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("天氣".encode("big5"))
    with pytest.raises(InputError, match="has no '们'"):
        Document(path, "big5").save("我们")
    assert path.read_bytes() == "天氣".encode("big5")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a", b"\x7fELF\0\0\1\0\0\0", "binary"),
        ("a", b"\xff\x80", "--encoding"),
        ("a", b"a" * (LARGEST_FILE + 1), "over 2 MB"),
        ("", None, "not a file"),
        ("absent/a", None, "folder is missing"),
    ],
    ids=range(5),
)
def test_what_could_not_be_saved_is_refused_before_any_typing(tmp_path, name, content, cause):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        Document(tmp_path / name, None)

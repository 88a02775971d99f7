import pytest
from prompt_toolkit.document import Document

from imesys.terminal.editor.rows import one_row_away


@pytest.mark.parametrize(
    ("before", "step", "after"),
    [
        ("一二三四|五", -1, "一|二三四五"),
        ("a一|二三四", 1, "a一二三|四"),
        ("一二三四\nabc|", -1, "一二三四|\nabc"),
        ("一二|\n\n三", 1, "一二\n|\n三"),
        ("一|二", -1, "一|二"),
        ("|", 1, "|"),
    ],
)
def test_the_cursor_moves_by_rows_of_six_cells(before, step, after):
    document = Document(before.replace("|", ""), before.index("|"))
    assert one_row_away(document, step, 6) == after.index("|")

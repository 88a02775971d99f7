"""Shows the preedit inside a prompt_toolkit buffer."""

from collections.abc import Callable

from prompt_toolkit.buffer import Buffer
from prompt_toolkit.data_structures import Point
from prompt_toolkit.layout import BufferControl, UIContent
from prompt_toolkit.layout.processors import (
    BeforeInput,
    Processor,
    TabsProcessor,
    Transformation,
    TransformationInput,
)
from prompt_toolkit.layout.utils import explode_text_fragments

from imesys.ime.view import View
from imesys.terminal import bar


class _Preedit(Processor):
    """Shows the preedit at the cursor, without its being part of the text."""

    def __init__(self, view: Callable[[], View]) -> None:
        self._view = view

    def apply_transformation(self, transformation_input: TransformationInput) -> Transformation:
        _, document, line, to_display, fragments, _, _ = transformation_input.unpack()
        view = self._view()
        if not view.preedit or line != document.cursor_position_row:
            return Transformation(fragments)
        at = to_display(document.cursor_position_col)
        cells = explode_text_fragments(fragments)
        return Transformation(
            [*cells[:at], (bar.PREEDIT, view.preedit), *cells[at:]],
            source_to_display=lambda i: (
                i + (i > at and len(view.preedit)) + (i == at and view.caret)
            ),
            display_to_source=lambda i: i if i <= at else max(i - len(view.preedit), at),
        )


class PreeditControl(BufferControl):
    def __init__(self, buffer: Buffer, view: Callable[[], View], prefix: str) -> None:
        tabs = TabsProcessor(char1=" ", char2=" ")
        super().__init__(buffer, [tabs, BeforeInput(prefix, "ansibrightblack"), _Preedit(view)])
        self._view = view

    def create_content(self, width: int, height: int, preview_search: bool = False) -> UIContent:
        """The candidates stay under the start of the preedit, unless that is rows away."""
        content = super().create_content(width, height, preview_search)
        view, cursor = self._view(), content.cursor_position
        line = "".join(fragment[1] for fragment in content.get_line(cursor.y))
        start = cursor.x - view.caret
        if bar.cells(line[:start]) // width == bar.cells(line[: cursor.x]) // width:
            content.menu_position = Point(start, cursor.y)
        return content

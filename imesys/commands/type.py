"""Type Chinese in a small editor. The text goes to standard output, or back into FILE."""

import argparse
import os
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option
from imesys.commands.setting_flags import add_setting_flags, settings_from
from imesys.terminal.editor.shells import LINE_VARIABLE, SHELLS, quote_for_line

EXAMPLE = """
git commit -m "$(imesys type)"
imesys type notes.txt
imesys type --multiline --copy
"""

_CANCELLED = 130


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="edit this file in place"
    )
    parser.add_argument(
        "-m", "--multiline", action="store_true", help="Enter starts a line, and Ctrl+D finishes"
    )
    parser.add_argument("--copy", action="store_true", help="also copy the text, even over SSH")
    parser.add_argument(
        "--shell", choices=SHELLS, help="quote the text for a command line, as `init` needs"
    )
    add_encoding_option(parser)
    add_setting_flags(parser)


def run(args: argparse.Namespace) -> int | None:
    from imesys.terminal.editor.document import Document
    from imesys.terminal.editor.editor import Editor

    document = Document(args.file, args.encoding) if args.file else None
    line = os.environ.get(LINE_VARIABLE, "") if args.shell else ""
    editor = Editor(
        settings_from(args),
        args.model,
        text=document.text if document else "",
        prefix=line.rpartition("\n")[2],
        multiline=args.multiline or bool(document),
        save=document.save if document else None,
    )
    with editor.composition as composition:
        while notice := composition.view().message:
            notify(notice)
        text = editor.run()
    if text is None:
        return _CANCELLED
    if args.copy and text:
        editor.copy(text)
    if not document:
        print(quote_for_line(text, line, args.shell) if args.shell else text)
    return None

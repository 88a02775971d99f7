"""Build the tables of symbols, English words and components that the input method offers."""

from __future__ import annotations

import argparse
from pathlib import Path

from imesys.commands.messages import notify
from imesys.commands.options import add_model_option

EXAMPLE = """
imesys train candidates texts/*.txt -o my-model --symbols lexicons/symbols.tsv \\
    --annotations /usr/share/unicode/cldr/common/annotations/zh.xml \\
    --english /usr/share/dict/american-english --components cjk-decomp.txt
"""

_SOURCES = {
    "annotations": "CLDR's Chinese names of symbols and emoji",
    "symbols": "more names: on each line names, a tab, and symbols",
    "english": "English words, one on each line",
    "components": "the cjk-decomp data",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="raw text, to count English words in"
    )
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="the model folder"
    )
    for name, summary in _SOURCES.items():
        parser.add_argument(f"--{name}", type=Path, required=True, metavar="FILE", help=summary)
    add_model_option(parser)


def run(args: argparse.Namespace) -> None:
    from imesys.conversion.converter import Converter, model_of
    from imesys.ime.sources.tables import write_tables
    from imesys.training.candidates.components import component_rows
    from imesys.training.candidates.english import english_rows
    from imesys.training.candidates.symbols import symbol_rows

    model = model_of(Converter(model=args.model))
    tables = {
        "symbols": list(symbol_rows(args.annotations, args.symbols, model.reading_of)),
        "components": list(component_rows(args.components, model.lexicon)),
        "english": list(english_rows(args.english, model.lexicon, args.files)),
    }
    args.output.mkdir(parents=True, exist_ok=True)
    write_tables(args.output, tables)
    notify("rows: " + ", ".join(f"{len(rows):,} of {name}" for name, rows in tables.items()))

"""List, add, remove, import and export your own words and phrases, and the learned ones."""

from __future__ import annotations

import argparse
import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from imesys.commands.main import Parser
from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option, add_model_option
from imesys.errors import ImesysError, InputError
from imesys.text.writing import refuse_overwrite
from imesys.userdata.folders import history_path
from imesys.userdata.formats.entries import (
    LAST_POSITION,
    Dictionary,
    is_text,
    make_entry,
    make_phrase,
)
from imesys.userdata.formats.files import EXPORT_FORMATS, read_dictionary, write_dictionary
from imesys.userdata.formats.lines import entry_lines
from imesys.userdata.formats.phrases import phrase_line
from imesys.userdata.formats.rime import SUFFIX as RIME_SUFFIX
from imesys.userdata.history import History
from imesys.userdata.index import take_snapshot
from imesys.userdata.loading import supply_readings

EXAMPLE = """
imesys dict add 栖云阁 qi yun ge
imesys dict add U盘
imesys dict add --keys dz 海淀区学院路1号
imesys dict import poems.scel words.txt
imesys dict import --simplify luna_pinyin.userdb.txt
imesys dict export words.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True, parser_class=Parser)

    def action(name: str, function: Callable[..., None], example: str) -> argparse.ArgumentParser:
        summary = function.__doc__
        example = f"imesys dict {name} {example}"
        parser = actions.add_parser(name, help=summary, description=summary, example=example)
        parser.set_defaults(action=function)
        return parser

    listing = action("list", _list, "yun")
    listing.add_argument("part", nargs="?", default="", help="only lines that hold this text")

    adding = action("add", _add, "栖云阁 qi yun ge")
    adding.add_argument("word")
    adding.add_argument("pinyin", nargs="*", help="its syllables (default: its likeliest reading)")
    adding.add_argument("--keys", help="add a custom phrase, which exactly these letters offer")
    adding.add_argument(
        "--position",
        type=int,
        metavar="N",
        help="with --keys: offer it as candidate N (default: 1)",
    )
    add_model_option(adding)

    removing = action("remove", _remove, "栖云阁")
    removing.add_argument("words", nargs="+", metavar="WORD", help="a word, a phrase or its keys")

    importing = action("import", _import, "poems.scel")
    importing.add_argument("files", nargs="+", metavar="FILE", help="its format is detected")
    importing.add_argument(
        "--skip-bad", action="store_true", help="take the good lines even if most are bad"
    )
    importing.add_argument(
        "--simplify",
        action="store_true",
        help="turn Traditional words, as Rime's are, into Simplified",
    )
    add_encoding_option(importing)
    add_model_option(importing)

    exporting = action("export", _export, "words.txt")
    exporting.add_argument("file", nargs="?", default="-", help="default: standard output")
    exporting.add_argument(
        "--format",
        choices=EXPORT_FORMATS,
        help=f"only text holds phrases (default: text, or rime for *{RIME_SUFFIX})",
    )


def run(args: argparse.Namespace) -> None:
    args.action(args)


def _list(args: argparse.Namespace) -> None:
    """print each word with its pinyin and picks, then each phrase"""
    with _open_history(writable=False) as history:
        for line in entry_lines(history.words(), history.phrases()):
            if args.part in line:
                print(line)


def _add(args: argparse.Namespace) -> None:
    """add a word or a custom phrase"""
    if args.position is not None and (args.keys is None or not 1 <= args.position <= LAST_POSITION):
        raise InputError(f"--position is from 1 to {LAST_POSITION}, and needs --keys")
    dictionary = Dictionary()
    if args.keys is None:
        dictionary.add(make_entry(args.word.strip(), " ".join(args.pinyin)))
    else:
        dictionary.add(
            make_phrase(args.keys, " ".join([args.word, *args.pinyin]), args.position or 1)
        )
    supply_readings(dictionary, _reading_finder(args))
    if dictionary.skipped:
        raise InputError(dictionary.skipped[0])
    with _changing_history() as history:
        history.add(dictionary.entries, dictionary.phrases)
    for entry in dictionary.entries:
        print(f"added {entry.text} ({' '.join(entry.syllables)})")
    for phrase in dictionary.phrases:
        print(f"added {phrase_line(phrase)}")


def _remove(args: argparse.Namespace) -> None:
    """remove words and phrases; a built-in word loses only what was learned about it"""
    with _changing_history() as history:
        found = history.remove([word for word in args.words if is_text(word.replace("\n", ""))])
    for word in found:
        print(f"removed {word}")
    if missing := [word for word in args.words if word not in found]:
        raise InputError(f"not among your words: {', '.join(missing)}; see `imesys dict list`")


def _import(args: argparse.Namespace) -> None:
    """import from Rime, libime, Sogou .scel or a word list; a mostly bad file changes nothing"""
    spell = _reading_finder(args)
    dictionaries = [
        read_dictionary(file, encoding=args.encoding, skip_bad=args.skip_bad) for file in args.files
    ]
    for file, dictionary in zip(args.files, dictionaries, strict=True):
        if args.simplify:
            _simplify(dictionary)
        supply_readings(dictionary, spell)
        if not (dictionary.entries or dictionary.phrases):
            raise InputError(f"{file}: has no word that pinyin can type: {dictionary.skipped[0]}")
    with _changing_history() as history:
        history.add(
            (entry for dictionary in dictionaries for entry in dictionary.entries),
            (phrase for dictionary in dictionaries for phrase in dictionary.phrases),
        )
    for file, dictionary in zip(args.files, dictionaries, strict=True):
        for notice in dictionary.notices():
            notify(notice)
        taken = len(dictionary.entries) + len(dictionary.phrases)
        name = file if is_text(file) else ascii(file)
        print(f"{name}: imported {taken}, skipped {len(dictionary.skipped)}")


def _export(args: argparse.Namespace) -> None:
    """write everything to a file that `import`, Rime or libime reads"""
    refuse_overwrite(args.file, [history_path()])
    format_name = args.format or ("rime" if args.file.endswith(RIME_SUFFIX) else "text")
    with _open_history(writable=False) as history:
        phrases = history.phrases()
        write_dictionary(args.file, list(history.words()), phrases, format_name)
    if phrases and format_name != "text":
        notify(f"the {format_name} format holds no custom phrases; {len(phrases)} left out")


def _simplify(dictionary: Dictionary) -> None:
    try:
        from opencc import OpenCC
    except ImportError:
        raise ImesysError("--simplify needs OpenCC: pip install opencc") from None
    simplify = OpenCC("t2s").convert
    dictionary.entries = [entry._replace(text=simplify(entry.text)) for entry in dictionary.entries]


def _open_history(*, writable: bool) -> History:
    history = History(history_path(), writable=writable)
    if history.notice:
        notify(history.notice)
    return history


@contextmanager
def _changing_history() -> Iterator[History]:
    with _open_history(writable=True) as history:
        yield history
        take_snapshot(history)  # builds the index now, so that no terminal has to


def _reading_finder(args: argparse.Namespace) -> Callable[[str], tuple[str, ...] | None]:
    """Loads the model only when a word comes without pinyin."""

    @functools.cache
    def load() -> Callable[[str], tuple[str, ...] | None]:
        from imesys.conversion.converter import Converter, model_of

        return model_of(Converter(model=args.model)).reading_of

    return lambda text: load()(text)

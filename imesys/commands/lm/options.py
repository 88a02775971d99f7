"""The options that several actions of `imesys lm` share, and what they stand for."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import imesys
from imesys import lm
from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option, add_model_option, positive_int
from imesys.errors import InputError
from imesys.lm.counting.workspace import DEFAULT_SPACE
from imesys.lm.model import check_output
from imesys.text.reading import read_lines
from imesys.text.writing import refuse_overwrite

_SIZE = re.compile(r"(\d{1,15}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?", re.IGNORECASE)
_UNSEGMENTED_WORD_LENGTH = 8


def add_action(
    actions: Any, action: Callable[[argparse.Namespace], None], example: str
) -> argparse.ArgumentParser:
    """The parser of an action, which has its function's name and docstring."""
    text = action.__doc__ or ""
    summary = text[:1].lower() + text[1:].partition("\n")[0].rstrip(".")
    parser: argparse.ArgumentParser = actions.add_parser(
        action.__name__, example=example, help=summary, description=re.sub("\n +", "\n", text)
    )
    parser.set_defaults(action=action)
    return parser


def byte_size(text: str) -> int:
    """An argument type: bytes, or a number with K, M or G."""
    if not (match := _SIZE.fullmatch(text.strip())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 2G, not {text!r}")
    return int(float(match[1]) * (1 << 10 * " kmgt".index((match[2] or " ").lower())))


def whole_numbers(text: str) -> list[int]:
    """An argument type: whole numbers, parted by commas."""
    if not re.fullmatch(r"\d{1,9}(,\d{1,9})*", text):
        raise argparse.ArgumentTypeError(f"expected whole numbers such as 1,2,3, not {text!r}")
    return [int(number) for number in text.split(",")]


def add_text_options(parser: argparse.ArgumentParser) -> None:
    """How text is read and cut into tokens."""
    unit = parser.add_mutually_exclusive_group()
    unit.add_argument("--characters", action="store_true", help="each character is a token")
    unit.add_argument("--segment", action="store_true", help="cut raw Chinese into words first")
    add_model_option(parser)
    add_encoding_option(parser)


def tokenizer(args: argparse.Namespace) -> Callable[[str], list[str]] | None:
    return imesys.Segmenter(model=args.model).segment if args.segment else None


def text_of(args: argparse.Namespace, *paths: str, progress: bool = True) -> lm.Files:
    return lm.Files(
        *paths or "-", encoding=args.encoding, tokenize=tokenizer(args), progress=progress
    )


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="a sentence on each line (default: standard input)"
    )
    add_text_options(parser)
    group = parser.add_argument_group("vocabulary (every other token becomes <unk>)")
    group.add_argument("--vocabulary", metavar="FILE", help="the first word of each line of FILE")
    group.add_argument(
        "--min-count", type=positive_int, default=1, metavar="N", help="those seen N times or more"
    )
    group.add_argument("--top", type=positive_int, metavar="V", help="the V most frequent")


def corpus_of(
    args: argparse.Namespace, text: lm.Files | None = None, memory: int = DEFAULT_SPACE.memory
) -> lm.Corpus:
    corpus = lm.Corpus(
        text or text_of(args, *args.files),
        characters=args.characters,
        vocabulary=_word_list(args.vocabulary, args.encoding) if args.vocabulary else None,
        min_count=args.min_count,
        top=args.top,
        memory=memory,
    )
    sample = [word for word, _ in corpus.most_common(1000)]
    chinese = len(re.findall("[\u4e00-\u9fff]", "".join(sample)))
    if chinese > _UNSEGMENTED_WORD_LENGTH * len(sample):
        notify("the words are as long as sentences; for raw Chinese use --segment or --characters")
    return corpus


def _word_list(path: str, encoding: str | None) -> list[str]:
    words = [
        word[0] for line in read_lines(path, encoding) if (word := re.search(r"(?a)\S+", line))
    ]
    if not words:
        raise InputError(f"{path}: lists no words")
    return words


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="where to write: ARPA if it ends in .arpa or .arpa.gz, or is -; otherwise packed",
    )


def check_target(path: str, *inputs: str | None, not_arpa: str | None = None) -> None:
    """Fail before a long job, not after it."""
    check_output(path, not_arpa)
    refuse_overwrite(path, [source for source in inputs if source])
    if path != "-" and (Path(path).is_dir() or not Path(path).parent.is_dir()):
        raise InputError(f"{path}: cannot write: name a file in a folder that exists")

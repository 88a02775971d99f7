"""Cut Chinese text into words, with the flags and the output of `python -m jieba`."""

from __future__ import annotations

import argparse
import warnings
from functools import partial

from imesys.commands import streaming
from imesys.commands.main import Parser, run_guarded
from imesys.commands.messages import notify
from imesys.commands.options import add_encoding_option
from imesys.compat import jieba
from imesys.compat.jieba import posseg
from imesys.pipeline.jobs import Job
from imesys.pipeline.rendering import Place, Renderer

_PROGRAM = "python -m imesys.compat.jieba"


def main() -> int:
    parser = Parser(_PROGRAM, f"{_PROGRAM} news.txt -d > words.txt", description=__doc__)
    add = parser.add_argument
    add("filename", nargs="?", default="-", help="the text (default: standard input)")
    optional = partial(add, nargs="?", metavar="DELIM")
    optional("-d", "--delimiter", default=" / ", const=" ", help="between words; bare, a space")
    optional("-p", "--pos", const="_", help="add tags, after this; bare, an underscore")
    add("-D", "--dict", help="the main dictionary")
    add("-u", "--user-dict", help="more words")
    add("-a", "--cut-all", action="store_true", help="overlapping words; not with -p")
    add("-n", "--no-hmm", action="store_true", help="dictionary words only")
    add("-q", "--quiet", action="store_true", help="do not report doubtful dictionary lines")
    add("-V", "--version", action="version", version=f"Jieba {jieba.__version__}")
    add_encoding_option(parser)
    return run_guarded(lambda: _run(parser.parse_args()))


def _run(args: argparse.Namespace) -> None:
    with warnings.catch_warnings(record=True, action="always") as doubts:
        jieba.initialize(args.dict)
        if args.user_dict:
            jieba.load_userdict(args.user_dict)
    for doubt in () if args.quiet else doubts:
        notify(str(doubt.message))
    renderer = Renderer(partial(_render, args), "text", "words", separator=args.delimiter)
    streaming.write_together(Job(renderer, args.encoding), [args.filename])


def _render(args: argparse.Namespace, lines: list[str], _: Place) -> list[str]:
    def words(line: str) -> list[str]:
        if args.pos is None:
            return jieba.lcut(line, args.cut_all, not args.no_hmm)
        return [word + args.pos + flag for word, flag in posseg.cut(line, not args.no_hmm)]

    return [args.delimiter.join(words(line)) for line in lines]

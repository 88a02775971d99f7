"""Cut Chinese text into words, and give each its part of speech."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from functools import partial

from imesys.commands import segmenter_options, streaming
from imesys.commands.segmenter_options import Dropping
from imesys.errors import InputError
from imesys.pipeline.rendering import Place, Renderer
from imesys.segmentation.entities.derivation import DERIVATIONS
from imesys.segmentation.segmenter import Segmenter, analyzer_of
from imesys.segmentation.tagging import tagsets
from imesys.segmentation.tagging.tagsets import Token

EXAMPLE = """
imesys tag -t 他在北京大学研究生物。
imesys tag --format conllu news.txt -o news.conllu
"""

_TagLines = Callable[[list[str]], list[list[Token]]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "json", "conllu"),
        default="text",
        help="word/tag (default), a JSON list with offsets for each line, or CoNLL-U",
    )
    parser.add_argument(
        "--tagset",
        choices=tagsets.TAGSETS,
        default="pku",
        help="PKU's tags in full (default) or by their first level, or Universal POS",
    )
    parser.add_argument(
        "--classes",
        action="store_true",
        help="the sequence of classes instead: names, quantities and derived words",
    )
    segmenter_options.add_drop_arguments(parser)
    segmenter_options.add_arguments(parser)
    streaming.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    if args.classes and args.format != "text":
        raise InputError("--classes has only the text format; `imesys entities` gives JSON")
    dropping = segmenter_options.dropping_from(args)
    if dropping and (args.classes or args.format == "conllu"):
        raise InputError("--classes and CoNLL-U show every word; leave out --drop and --stopwords")
    segmenter = segmenter_options.segmenter_from(args)
    if args.classes:
        renderer = Renderer(partial(_classes, segmenter), "text", "classes")
    elif args.format == "conllu":
        renderer = Renderer(partial(_conllu, segmenter), "block", "tags")
    else:
        render = _json if args.format == "json" else _text
        tag = partial(_tagged, segmenter, args.tagset, dropping)
        renderer = Renderer(partial(render, tag), args.format, "tags")
    streaming.run(args, renderer)


def _tagged(
    segmenter: Segmenter, tagset: str, dropping: Dropping | None, lines: list[str]
) -> list[list[Token]]:
    analyzer = analyzer_of(segmenter)
    rows = analyzer.tag_batch(lines, tagset=tagset)
    return [*map(analyzer.dropper(*dropping).tokens, rows)] if dropping else rows


def _text(tag_lines: _TagLines, lines: list[str], _: Place) -> list[str]:
    return [
        " ".join([f"{word}/{tag}" for word, tag, _, _ in tokens if not word.isspace()])
        for tokens in tag_lines(lines)
    ]


def _json(tag_lines: _TagLines, lines: list[str], place: Place) -> list[str]:
    return [
        json.dumps(
            [
                {"text": word, "tag": tag, "start": start + place.offset, "end": end + place.offset}
                for word, tag, start, end in tokens
            ],
            ensure_ascii=False,
        )
        for tokens in tag_lines(lines)
    ]


def _classes(segmenter: Segmenter, lines: list[str], _: Place) -> list[str]:
    """A word that is its own class stands bare. A derived word also shows its base."""
    return [
        " ".join(
            f"{text}/{label}" + (f":{value}" if label in DERIVATIONS else "") if label else text
            for text, label, _, _, value in analyzer_of(segmenter).classes(line)
            if not text.isspace()
        )
        for line in lines
    ]


def _conllu(segmenter: Segmenter, lines: list[str], place: Place) -> list[str]:
    blocks = []
    for number, tokens in enumerate(analyzer_of(segmenter).tag_batch(lines), place.line):
        name = f"{number}.{place.offset}" if place.offset else str(number)
        blocks.append(_sentence(name, tokens, analyzer_of(segmenter).retag(tokens, "universal")))
    return blocks


def _sentence(name: str, tokens: list[Token], universal: list[Token]) -> str:
    """Any white space is one plain space here, since a tab or a line break would end a field."""
    rows: list[str] = []
    for index, (token, other) in enumerate(zip(tokens, universal, strict=True)):
        if form := " ".join(token.text.split()):
            spaced = index + 1 < len(tokens) and tokens[index + 1].text[0].isspace()
            misc = "_" if spaced else "SpaceAfter=No"
            rows.append(
                f"{len(rows) + 1}\t{form}\t{form}\t{other.tag}\t{token.tag}\t_\t_\t_\t_\t{misc}"
            )
    text = " ".join("".join(token.text for token in tokens).split())
    return "\n".join([f"# sent_id = {name}", f"# text = {text}", *rows, ""]) if rows else ""

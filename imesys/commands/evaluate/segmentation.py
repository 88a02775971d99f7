"""Score words, tags or entities on gold files: precision, recall and F1 over exact spans."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from imesys.commands import segmenter_options
from imesys.commands.options import add_encoding_option
from imesys.evaluation import segmentation
from imesys.evaluation.corpora import read_corpus
from imesys.evaluation.segmentation import Score
from imesys.segmentation.segmenter import Segmenter, analyzer_of
from imesys.text.reading import read_lines

EXAMPLE = "imesys eval segmentation --standard pku gold.txt"
_UNIVERSAL_TAGS = {"NOUN", "VERB", "PUNCT"}
# JSON in any other layout must be refused, not scored as words between spaces.
_JSON_KEY = re.compile(r'^[\s\[{]*"\w+"\s*:')
_LINES_TO_TELL_FORMAT = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="words between spaces, word/tag, CoNLL-U, or JSON lines of text and entities",
    )
    parser.add_argument(
        "--known-words",
        metavar="FILE",
        help="the words that are not OOV, one a line (default: the model's dictionary)",
    )
    parser.add_argument("--joint", action="store_true", help="score the words of `tag`")
    parser.add_argument(
        "--errors", action="store_true", help="first list each wrong cut: gold, ours, sentence"
    )
    add_encoding_option(parser)
    segmenter_options.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    known = None
    if args.known_words is not None:
        known = {line.strip() for line in read_lines(args.known_words)}
    for path in args.files:
        segmenter = segmenter_options.segmenter_from(args)
        head = islice(filter(str.strip, read_lines(path, args.encoding)), _LINES_TO_TELL_FORMAT)
        if any(map(_JSON_KEY.search, head)):
            examples = list(segmentation.read_entities(path, args.encoding))
            scores = segmentation.score_entities(examples, segmenter.entities)
            rows = [(f"entities, {label}", score) for label, score in scores.items()]
        else:
            rows = list(_score_corpus(path, segmenter, known, args))
        print(f"{path}\n  {'':<16}{'gold':>8}{'P':>8}{'R':>8}{'F1':>8}")
        for name, score in rows:
            measures = (score.precision, score.recall, score.f1)
            print(f"  {name:<16}{score.gold:>8}", *(f"{value:7.2f}" for value in measures))


def _score_corpus(
    path: str, segmenter: Segmenter, known: set[str] | None, args: argparse.Namespace
) -> Iterator[tuple[str, Score]]:
    sentences = read_corpus(path, args.encoding)
    if args.errors:
        # With --adapt, listing would teach the cache the very text that is then scored.
        lister = segmenter_options.segmenter_from(args) if args.adapt else segmenter
        cut = partial(analyzer_of(lister).segment_batch, joint=args.joint)
        for error in segmentation.word_errors(sentences, cut):
            print(*error, sep="\t")
    is_known = analyzer_of(segmenter).frequency if known is None else known.__contains__
    words = segmentation.score_words(
        sentences, partial(analyzer_of(segmenter).segment_batch, joint=args.joint), is_known
    )
    yield from zip(("words", "OOV words"), words, strict=True)
    if sentences[0].tags:
        universal = any(_UNIVERSAL_TAGS.intersection(sentence.tags) for sentence in sentences)
        tag = partial(analyzer_of(segmenter).tag_batch, tagset="universal" if universal else "pku")
        yield "words and tags", segmentation.score_tags(sentences, tag)

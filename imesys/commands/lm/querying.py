"""The actions that ask a model or an index something."""

import argparse
import json
import math
import sys
from collections.abc import Iterable
from typing import Any

from imesys import lm
from imesys.commands.lm import options
from imesys.commands.options import positive_int
from imesys.errors import InputError
from imesys.lm.adaptation import maxent, topics
from imesys.lm.base import is_of_characters, token_lines
from imesys.lm.corpus.files import Text
from imesys.lm.indexes import bloom, suffix_array
from imesys.modelfile import part_kind
from imesys.text.reading import read_lines
from imesys.text.writing import without_controls

_CACHES = {"window": lm.WindowCache, "decaying": lm.DecayingCache}
_KINDS: dict[str | None, Any] = {
    topics.KIND: lm.TopicMixture,
    maxent.KIND: lm.MaximumEntropy,
    suffix_array.KIND: lm.SuffixArray,
    bloom.KIND: lm.BloomCounts,
}


def add_actions(actions: Any) -> None:
    parser = _add(actions, score, 'imesys lm score news.lm -t "我 喝 茶" --tokens')
    _add_scoring_options(parser)
    parser.add_argument("--tokens", action="store_true", help="also each token's score")
    _add_scoring_options(_add(actions, perplexity, "imesys lm perplexity news.lm test.txt"))

    parser = _add(actions, predict, 'imesys lm predict news.lm "我 喝" -n 5')
    parser.add_argument("context", nargs="*", metavar="WORD", help="the sentence so far")
    parser.add_argument("-n", type=positive_int, default=10, help="how many (default: 10)")
    parser.add_argument("--no-bos", action="store_true", help="the context starts no sentence")

    parser = _add(actions, generate, "imesys lm generate news.lm -n 3 --seed 1")
    parser.add_argument("context", nargs="*", metavar="WORD", help="how each sentence starts")
    parser.add_argument("-n", type=positive_int, default=1, help="how many (default: 1)")
    parser.add_argument("--seed", type=int, help="the same seed gives the same sentences")
    parser.add_argument(
        "--max-tokens", type=positive_int, default=100, metavar="N", help="default: 100"
    )

    parser = _add(actions, count, 'imesys lm count news.index "喝 茶" "<s> 我"')
    parser.add_argument("ngrams", nargs="*", metavar="NGRAM", help="default: standard input")
    _add(actions, info, "imesys lm info news.lm", reads_text=False)


def _add(
    actions: Any, action: Any, example: str, *, reads_text: bool = True
) -> argparse.ArgumentParser:
    parser = options.add_action(actions, action, example)
    parser.add_argument("path", metavar="MODEL", help="a file from `imesys lm`, or any ARPA file")
    if reads_text:
        options.add_text_options(parser)
    return parser


def _add_scoring_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="default: standard input")
    parser.add_argument("-t", "--text", help="this text instead of files")
    parser.add_argument("--no-bos", action="store_true", help="no <s> before each line")
    parser.add_argument("--no-eos", action="store_true", help="do not score </s> after each line")
    parser.add_argument("--cache", choices=_CACHES, help="adapt to the words seen so far")
    parser.add_argument("--json", action="store_true", help="JSON, with null for log10 of 0")


def score(args: argparse.Namespace) -> None:
    """Print the log10 probability of each line, with <s> before it and </s> after it."""
    model, text, ends = _scoring(args)
    if args.tokens or args.json:
        lines = (_format_tokens(tokens, args.json) for tokens in token_lines(model, text, **ends))
    else:
        lines = (f"{total:z.6f}" for total in model.score_lines(text, **ends))
    _print(lines, flush=not args.files or "-" in args.files)


def _format_tokens(tokens: list[lm.TokenScore], as_json: bool) -> str:
    total = math.fsum(token.log10 for token in tokens)
    if as_json:
        terms = [_finite(token._asdict()) for token in tokens]
        fields = {
            "log10": total,
            "unknown": sum(token.unknown for token in tokens),
            "tokens": terms,
        }
        return json.dumps(_finite(fields), ensure_ascii=False)
    rows = [f"{t.log10:z.6f}\t{t.token}" + "\tunknown" * t.unknown for t in tokens]
    return "\n".join([*rows, f"{total:z.6f}\t\ttotal", ""])


def perplexity(args: argparse.Namespace) -> None:
    """Print perplexity and cross-entropy, with and without unknown words."""
    model, text, ends = _scoring(args)
    result = model.perplexity(text, **ends)
    if args.json:
        derived = ("perplexity", "perplexity_known", "cross_entropy", "cross_entropy_known")
        print(json.dumps(_finite(vars(result) | {name: getattr(result, name) for name in derived})))
        return
    markers = "without <s> and </s>" if args.no_eos else "with </s>, without <s>"
    zeros = {"tokens with probability 0": result.zeros} if result.zeros else {}
    _print_fields(
        {
            "sentences": result.sentences,
            "tokens": f"{result.tokens} ({markers})",
            "unknown words": result.unknown,
            **zeros,
            "log10 probability": f"{result.log10:.4f}",
            "perplexity": f"{result.perplexity:.4f}",
            "perplexity without unknown words": f"{result.perplexity_known:.4f}",
            "cross-entropy": f"{result.cross_entropy:.4f} bits a token",
            "cross-entropy without unknown words": f"{result.cross_entropy_known:.4f} bits a token",
        }
    )


def predict(args: argparse.Namespace) -> None:
    """Print the likeliest next tokens, with their probabilities."""
    best = _language_model(args).predict(_cut(args, args.context), args.n, bos=not args.no_bos)
    _print(f"{token}\t{probability:.6g}" for token, probability in best)


def generate(args: argparse.Namespace) -> None:
    """Sample sentences."""
    model, context = _language_model(args), _cut(args, args.context)
    endings = model.generate(args.n, context=context, seed=args.seed, max_tokens=args.max_tokens)
    space = "" if is_of_characters(model) else " "
    _print(space.join(filter(None, (context, ending))) for ending in endings)


def count(args: argparse.Namespace) -> None:
    """Print how often each n-gram occurs in an indexed text."""
    index = _open(args.path, args.characters)
    if not isinstance(index, lm.SuffixArray | lm.BloomCounts):
        raise InputError(f"{args.path}: is a model and holds no counts; use `imesys lm index`")
    ngrams = args.ngrams or read_lines("-", args.encoding)
    cut = options.tokenizer(args) or str
    _print((str(index.count(cut(ngram))) for ngram in ngrams), flush=True)


def info(args: argparse.Namespace) -> None:
    """Describe a model or an index."""
    _print_fields(_open(args.path).info())


def _open(path: str, characters: bool = False) -> lm.LanguageModel | lm.BloomCounts:
    if kind := _KINDS.get(part_kind(path)):
        opened: lm.LanguageModel | lm.BloomCounts = kind.load(path)
        return opened
    return lm.load(path, characters=characters)


def _language_model(args: argparse.Namespace) -> lm.LanguageModel:
    model = _open(args.path, args.characters)
    if isinstance(model, lm.BloomCounts):
        raise InputError(f"{args.path}: is a Bloom filter, which only `imesys lm count` can ask")
    if args.characters and not is_of_characters(model):
        raise InputError(f"{args.path}: is a model of words; leave out --characters")
    return model


def _scoring(args: argparse.Namespace) -> tuple[lm.LanguageModel, Text, dict[str, bool]]:
    if args.text is not None and args.files:
        raise InputError("give either -t TEXT or files, not both")
    model = _language_model(args)
    if args.cache:
        model = _CACHES[args.cache](model)
    if args.text is None:
        text: Text = options.text_of(args, *args.files, progress=args.action is perplexity)
    else:
        text = list(map(options.tokenizer(args) or str, args.text.split("\n")))
    return model, text, {"bos": not args.no_bos, "eos": not args.no_eos}


def _cut(args: argparse.Namespace, words: list[str]) -> str:
    cut = options.tokenizer(args)
    return " ".join(cut(" ".join(words)) if cut else words)


def _finite(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity."""
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in fields.items()
    }


def _print_fields(fields: dict[str, Any]) -> None:
    _print(f"{name}: {value}" for name, value in fields.items())


def _print(lines: Iterable[str], *, flush: bool = False) -> None:
    output: Iterable[bytes] = (f"{line}\n".encode(errors="surrogateescape") for line in lines)
    for data in map(without_controls, output) if sys.stdout.isatty() else output:
        sys.stdout.buffer.write(data)
        if flush:
            sys.stdout.buffer.flush()

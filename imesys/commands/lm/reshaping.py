"""The actions that make a model from models: prune, quantize, mix and convert."""

import argparse
from typing import Any

from imesys import lm
from imesys.commands.lm import options
from imesys.commands.messages import notify
from imesys.commands.options import positive_int


def add_actions(actions: Any) -> None:
    parser = _add(actions, prune, "imesys lm prune news.lm --size 20M -o small.lm")
    limit = parser.add_mutually_exclusive_group(required=True)
    limit.add_argument("--ngrams", type=positive_int, metavar="N", help="keep at most N n-grams")
    limit.add_argument("--size", type=options.byte_size, help="fit a packed file of this size")
    limit.add_argument(
        "--threshold",
        type=float,
        metavar="NATS",
        help="drop the n-grams that add no more relative entropy than this, such as 1e-7",
    )
    limit.add_argument(
        "--cutoffs",
        type=options.whole_numbers,
        metavar="0,0,1",
        help="for each order, drop the n-grams that --count-in has this often or less",
    )
    parser.add_argument("--count-in", nargs="+", metavar="FILE", help="the text for --cutoffs")

    parser = _add(actions, quantize, "imesys lm quantize news.lm --bits 8 -o small.lm")
    parser.add_argument("--bits", type=int, default=8, choices=range(4, 9), help="default: 8")

    parser = _add(actions, mix, "imesys lm mix news.lm chat.lm --held-out dev.txt -o both.lm")
    parser.add_argument("others", nargs="+", metavar="MODEL", help="the models to mix it with")
    weighting = parser.add_mutually_exclusive_group()
    weighting.add_argument("--weights", type=_numbers, metavar="0.7,0.3", help="default: equal")
    weighting.add_argument("--held-out", metavar="FILE", help="find the weights by EM on this text")

    _add(actions, convert, "imesys lm convert news.arpa.gz -o news.lm")


def _add(actions: Any, action: Any, example: str) -> argparse.ArgumentParser:
    parser = options.add_action(actions, action, example)
    parser.add_argument("path", metavar="MODEL", help="a back-off model, packed or ARPA")
    options.add_output_option(parser)
    options.add_text_options(parser)
    return parser


def _numbers(text: str) -> list[float]:
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected numbers such as 0.7,0.3, not {text!r}"
        ) from None


def _load(args: argparse.Namespace, *also_read: str | None) -> lm.Model:
    options.check_target(args.output, args.path, *also_read)
    return lm.load(args.path, characters=args.characters)


def prune(args: argparse.Namespace) -> None:
    """Drop the n-grams that matter least, by relative entropy or by count."""
    pruned = _load(args, *args.count_in or ()).prune(
        ngrams=args.ngrams,
        size=args.size,
        threshold=args.threshold,
        cutoffs=args.cutoffs or (),
        text=args.count_in and options.text_of(args, *args.count_in),
    )
    pruned.save(args.output)


def quantize(args: argparse.Namespace) -> None:
    """Store each probability and back-off weight in 4 to 8 bits."""
    _load(args).quantize(args.bits).save(args.output)


def mix(args: argparse.Namespace) -> None:
    """Interpolate models into one.

    Each n-gram that a model lists gets its exact probability; the others back off, which is close.
    """
    models = [_load(args, *args.others, args.held_out)]
    models += [lm.load(path, characters=args.characters) for path in args.others]
    held_out = args.held_out and options.text_of(args, args.held_out)
    mixed = lm.mix(models, weights=args.weights, held_out=held_out)
    mixed.save(args.output)
    if held_out:
        notify(mixed.smoothing)


def convert(args: argparse.Namespace) -> None:
    """Turn ARPA into the packed format, or the other way round."""
    options.check_target(args.output, args.path)
    lm.load(args.path, characters=args.characters, encoding=args.encoding).save(args.output)

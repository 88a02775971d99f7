"""Options that several commands share."""

from __future__ import annotations

import argparse


def positive_int(text: str) -> int:
    """An argument type: a whole number of at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of at least 1, not {text!r}")
    return int(text)


def add_model_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", metavar="FOLDER", help="a model folder (default: IMESYS_MODEL, or the built-in)"
    )


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the input's encoding (default: detected)")


def add_spelling_options(parser: argparse.ArgumentParser) -> None:
    """Each is None when it is not given, so that a command may fall back on the settings."""
    from imesys.conversion.traditional import REGIONS
    from imesys.pinyin.schemes import SCHEMES

    switch = argparse.BooleanOptionalAction
    parser.add_argument("--scheme", choices=SCHEMES, help="full pinyin, or a shuangpin layout")
    parser.add_argument(
        "--fuzzy", action="append", metavar="PAIRS", help="sounds to treat alike, as in z-zh,an-ang"
    )
    parser.add_argument("--strict", action=switch, help="allow no abbreviations and no slips")
    parser.add_argument("--traditional", action=switch, help="give Traditional characters")
    parser.add_argument(
        "--region", choices=REGIONS, help="give them as Taiwan (the default) or Hong Kong does"
    )


def add_neural_options(parser: argparse.ArgumentParser) -> None:
    """Each is None when it is not given."""
    parser.add_argument(
        "--neural",
        action=argparse.BooleanOptionalAction,
        help="ask a neural network for a second opinion (downloads 412 MB once)",
    )
    parser.add_argument(
        "--neural-model",
        metavar="NAME_OR_FOLDER",
        help="the same with another masked or causal model, from Hugging Face or from disk",
    )


def neural_model(args: argparse.Namespace) -> bool | str:
    """What those flags ask for, as `Converter` takes it."""
    return args.neural is not False and (args.neural_model or bool(args.neural))

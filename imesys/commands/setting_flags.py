"""The flags with which `type` and `run` override the settings file."""

import argparse
import dataclasses

from imesys.commands.messages import notify
from imesys.commands.options import (
    add_model_option,
    add_neural_options,
    add_spelling_options,
    neural_model,
    positive_int,
)
from imesys.errors import ImesysError
from imesys.ime.settings import ACTIONS, NAMES, Settings, load_settings
from imesys.terminal.keyboard import check_terminal_key
from imesys.userdata.folders import settings_path

_SWITCHES = {
    "learning": "learn from picks",
    "punctuation": "type Chinese punctuation",
    "ascii-in-numbers": "keep the marks in 2.75 and 9:40",
    "suggestions": "suggest the next word",
    "identifiers": "keep the marks in db_host and ../src",
    "learn-latin-words": "learn words that Enter keeps again and again",
    "symbols": "offer symbols and emoji by their names",
    "dates": "offer the date and the time for rq, sj and xq",
    "numerals": "write a number after v in Chinese",
    "english": "complete English words",
    "components": "find a character by its components after u",
}


def add_setting_flags(parser: argparse.ArgumentParser) -> None:
    add_spelling_options(parser)
    parser.add_argument("--page-size", type=positive_int, metavar="N", help="candidates a page")
    for name, summary in _SWITCHES.items():
        parser.add_argument(f"--{name}", action=argparse.BooleanOptionalAction, help=summary)
    parser.add_argument(
        "--bind",
        action="append",
        type=_binding,
        default=[],
        metavar="ACTION=KEY",
        help=f"a key for {', '.join(ACTIONS)}; may be repeated",
    )
    parser.add_argument(
        "--mark",
        action="append",
        type=_mark,
        default=[],
        metavar="KEY=MARK",
        help="the mark that a key types, as in '[=「'; may be repeated",
    )
    add_model_option(parser)
    add_neural_options(parser)
    parser.description = f"{parser.description}\nThe flags override {settings_path()}."


def settings_from(args: argparse.Namespace) -> Settings:
    keys: dict[str, list[str]] = {}
    for action, key in args.bind:
        keys.setdefault(action, []).append(key)
    flags = {name: getattr(args, name, None) for name in NAMES}
    settings = load_settings(flags | {"keys": keys, "marks": dict(args.mark)}, check_terminal_key)
    if neural_model(args):
        settings = dataclasses.replace(settings, neural=_fetch(settings.neural_model))
    return settings


def _fetch(model: str) -> bool:
    """Only a flag downloads. The settings file also serves starts that a key has caused."""
    from imesys.conversion.neural.fetching import find_model

    try:
        find_model(model, download=True)
    except ImesysError as error:
        notify(f"no second opinion: {error}")
        return False
    return True


def _binding(text: str) -> tuple[str, str]:
    action, _, key = text.partition("=")
    if not key:
        raise argparse.ArgumentTypeError(f"expected a pair such as toggle=f4, not {text!r}")
    return action, key


def _mark(text: str) -> tuple[str, str]:
    if text[1:2] != "=":
        raise argparse.ArgumentTypeError(f"expected a pair such as '[=「', not {text!r}")
    return text[0], text[2:]

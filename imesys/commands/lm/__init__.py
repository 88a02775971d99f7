"""Train, query, shrink and compare n-gram language models."""

import argparse
import warnings
from typing import Any

from imesys.commands.lm import building, querying, reshaping, studying
from imesys.commands.main import Parser
from imesys.commands.messages import notify
from imesys.errors import ModelWarning

EXAMPLE = """
imesys lm train news.txt --order 3 -o news.lm
imesys lm perplexity news.lm test.txt
"""


class _ActionParser(Parser):
    """Lets flags stand between operands, as in `score MODEL --json FILE`."""

    _mixing = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        # In older Pythons the intermixed parse calls this method back, and loses a "--".
        if self._mixing or "--" in args:
            return super().parse_known_args(args, namespace)
        self._mixing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._mixing = False


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(
        title="actions", metavar="ACTION", required=True, parser_class=_ActionParser
    )
    for module in (building, querying, reshaping, studying):
        module.add_actions(actions)


def run(args: argparse.Namespace) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.showwarning = lambda message, *_, **__: notify(str(message))
        args.action(args)

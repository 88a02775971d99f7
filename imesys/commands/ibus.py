"""Type in any Linux desktop program, through IBus.

Without an action, this is the engine itself, which IBus starts when you choose imesys."""

import argparse
from importlib.util import find_spec

from imesys.commands.main import Parser
from imesys.errors import ImesysError

EXAMPLE = """
imesys ibus install --user
imesys ibus status
"""

_ACTIONS = {
    "install": "add imesys to IBus's input methods",
    "uninstall": "take it out again; your settings and words stay",
    "status": "say whether IBus offers imesys, and if not, why",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="[ACTION]", parser_class=Parser)
    for name, summary in _ACTIONS.items():
        example = f"imesys ibus {name}{'' if name == 'status' else ' --user'}"
        action = actions.add_parser(name, help=summary, description=summary, example=example)
        if name != "status":
            action.add_argument(
                "--user", action="store_true", help="for you alone (default: for all, as root)"
            )


def run(args: argparse.Namespace) -> None:
    if args.action != "uninstall" and not find_spec("jeepney"):
        raise ImesysError("the IBus engine needs jeepney: pip install 'imesys[ibus]'")
    if not args.action:
        from imesys.ibus.service import serve

        serve()
        return

    from imesys.ibus import installing

    if args.action == "install":
        lines = installing.install_for_user() if args.user else installing.install_for_all()
    elif args.action == "uninstall":
        lines = installing.uninstall(for_user=args.user)
    else:
        lines = installing.status()
    for line in lines:
        print(line)

"""What a command tells the user beside its output."""

import sys


def notify(message: str) -> None:
    """Tells the user something, in one line on standard error."""
    # Messages quote users' text and file names, which must not steer the terminal.
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    print(f"imesys: {shown}", file=sys.stderr)

"""A key's round trip through a real IBus daemon, beside ibus-libpinyin.

Each engine has a daemon and a fresh home, and both type and commit the same lines in turns. The
clock runs from sending a key until its reply is in the client's socket, which is after the preedit
and the candidates. A key counts with its least time over the rounds.
"""

import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from jeepney import MessageType
from jeepney.low_level import calc_msg_size

from benchmarks.harness import Row, percentile
from benchmarks.private_ibus.desktop import Desktop, wait_for
from benchmarks.private_ibus.field import Field
from imesys.text.reading import read_lines

_ROUNDS = 3
_LINES = 50
_ESCAPE = 0xFF1B
_FIXED_HEADER_BYTES = 16
_PEER = "ibus-libpinyin"


def run(data: Path) -> Iterator[Row]:
    for task, name in (("words", "words"), ("sentences", "xf-full")):
        lines = read_lines(data / "testsets" / "conversion" / "dev" / f"{name}.tsv")
        keys = [line.split("\t")[0].replace(" ", "") for line in lines][:_LINES]
        rounds = [_round(keys) for _ in range(_ROUNDS)]
        ours, theirs = (
            [min(key) * 1000 for key in zip(*contender, strict=True)]
            for contender in zip(*rounds, strict=True)
        )
        label = f"A key through IBus, {task}"
        yield Row(f"{label}: median", _PEER, *map(statistics.median, (ours, theirs)), "ms")
        slowest = percentile(ours, 99), percentile(theirs, 99)
        yield Row(f"{label}: 99th percentile", _PEER, *slowest, "ms")


def _round(lines: Sequence[str]) -> tuple[list[float], list[float]]:
    """Our seconds for each key, and the peer's. Fresh homes keep a round from learning the next."""
    times: tuple[list[float], list[float]] = [], []
    with Desktop() as our_desktop, Desktop() as their_desktop:
        our_desktop.imesys("ibus", "install", "--user")
        our_desktop.start_ibus()
        fields = Field(our_desktop, "imesys"), _peer_field(their_desktop)
        for field in fields:
            assert field.type("nihao ") == "你好"
        for line in lines:
            for field, seconds in zip(fields, times, strict=True):
                seconds += [_round_trip(field, ord(key)) for key in f"{line} "]
                field.press(_ESCAPE)
    return times


def _peer_field(desktop: Desktop) -> Field:
    """The peer ends at once unless IBus has a store of settings."""
    desktop.start_ibus()
    desktop.start("/usr/libexec/ibus-memconf")
    field = Field(desktop, "xkb:us::eng")
    wait_for(lambda: field.has_owner("org.freedesktop.IBus.Config"))
    field.choose("libpinyin")
    return field


def _round_trip(field: Field, keysym: int) -> float:
    """Decodes nothing: in Python that would take longer than the engines do."""
    connection = field.connection
    request = field.key_event(keysym).serialise(next(connection.outgoing_serial))
    start, received, is_answered = time.perf_counter(), b"", False
    connection.sock.sendall(request)
    while received or not is_answered:
        if not (data := connection.sock.recv(1 << 16)):
            raise ConnectionError("the daemon has ended")
        received += data
        while len(received) >= _FIXED_HEADER_BYTES and len(received) >= calc_msg_size(received):
            assert received[1] != MessageType.error.value
            is_answered |= received[1] == MessageType.method_return.value
            received = received[calc_msg_size(received) :]
    return time.perf_counter() - start

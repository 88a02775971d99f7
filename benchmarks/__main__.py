"""Runs the benchmarks beside the peers, and writes the tables and plots of docs/benchmarks.md."""

import argparse
import os
import platform
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Point, Row, Table
from benchmarks.peers import versions

NAMES = (
    "accuracy",
    "conversion",
    "keys",
    "segmentation",
    "checking",
    "terminal",
    "desktop",
    "neural",
    "toolkit",
    "pipelines",
)
DOCS = Path(__file__).resolve().parent.parent / "docs"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds corpora/ and testsets/")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    parser.add_argument("--print-only", action="store_true", help="leave the docs as they are")
    args = parser.parse_args()
    if unknown := set(args.names).difference(NAMES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")

    for name in args.names or NAMES:
        print(f"running {name}", file=sys.stderr)
        results = list(import_module(f"benchmarks.{name}").run(args.data))
        points = [result for result in results if isinstance(result, Point)]
        tables = [result for result in results if isinstance(result, Table)]
        if rows := [result for result in results if isinstance(result, Row)]:
            tables.insert(0, ratios(rows))
        section = "\n\n".join(map(markdown, tables))
        print(section, *points, "", sep="\n", flush=True)
        if args.print_only:
            continue
        if points:
            image = f"images/{name}-accuracy-speed.png"
            plot(points, DOCS / image)
            section += f"\n\n![{points[0].measure} against speed]({image})"
        write_section(name, section)
        write_section("machine", machine())


def ratios(rows: Sequence[Row]) -> Table:
    """The advantage is above 1 wherever imesys is ahead."""
    lines = []
    for task, peer, ours, theirs, unit in rows:
        advantage = ours / theirs if unit.endswith("/s") else theirs / ours
        lines.append([task, peer, _figure(ours), _figure(theirs), unit, f"{_figure(advantage)}×"])
    return Table(["Task", "Beside", "imesys", "Peer", "Unit", "Advantage"], lines)


def markdown(table: Table) -> str:
    rule = ["--:" if cell[0].isdigit() and " " not in cell else "---" for cell in table.rows[0]]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (table.headings, rule, *table.rows))


def plot(points: Sequence[Point], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import EngFormatter, NullFormatter

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", xlabel="characters per second", ylabel=points[0].measure
    )
    for tool, _, accuracy, speed in points:
        axes.scatter(speed, accuracy, color="tab:red" if tool.startswith("imesys") else "tab:gray")
        axes.annotate(tool, (speed, accuracy), (0, 7), textcoords="offset points", ha="center")
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.margins(0.18)
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=120)


def write_section(name: str, content: str) -> None:
    """Replaces what stands between the section's markers, or adds the section at the end."""
    page = DOCS / "benchmarks.md"
    text = page.read_text("utf-8") if page.exists() else "# Benchmarks\n"
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    section = f"{begin}\n\n{content}\n\n{end}"
    text, found = re.subn(f"{begin}.*?{end}", lambda _: section, text, flags=re.DOTALL)
    page.write_text(text if found else f"{text}\n## {name.title()}\n\n{section}\n", "utf-8")


def machine() -> str:
    description = Path("/proc/cpuinfo")
    model = description.exists() and re.search(r"model name\s*: (.+)", description.read_text())
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()}, "
        f"under {platform.system()} and Python {platform.python_version()}, "
        f"beside {', '.join(map(' '.join, versions().items()))}."
    )


def _figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,.12g}"


if __name__ == "__main__":
    main()

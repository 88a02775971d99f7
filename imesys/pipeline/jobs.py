"""Rendering whole files, here on threads or on a cluster. The bytes are the same either way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from imesys.pipeline.parallel import WAITING_PER_WORKER, batched, in_order, ordered_map
from imesys.pipeline.rendering import Rendered, Renderer, Task, join_output, line_tasks, run_task
from imesys.text.reading import Source, read_blocks, source_name, split_lines
from imesys.text.writing import atomic_output, remove_drafts

OnRead = Callable[[int], object] | None

# A task on a cluster costs milliseconds and a copy of the renderer, so it carries much text.
_SHIPPED_CHARACTERS = 1 << 21


class Job(NamedTuple):
    """How to read the input, and what to make of it.

    With `keep_mark`, a table that has a byte-order mark keeps it. Excel needs it to read UTF-8.
    """

    renderer: Renderer
    encoding: str | None = None
    column: str | None = None
    field: str | None = None
    keep_mark: bool = False

    def output(
        self, sources: Iterable[Source], threads: int = 1, on_read: OnRead = None
    ) -> Iterator[bytes]:
        """The output for `sources`, as it is made."""
        results = ordered_map(run_task, self._tasks(sources, on_read), threads)
        return join_output(self.renderer, results)

    def cluster_output(
        self, sources: Iterable[Source], client: Any, on_read: OnRead = None
    ) -> Iterator[bytes]:
        """The same, read here and rendered by Dask's workers, which need not see the files."""
        bundles = batched(
            self._tasks(sources, on_read), lambda task: task.size, _SHIPPED_CHARACTERS
        )
        futures = (client.submit(_Bundle(tasks).run, pure=False) for tasks in bundles)
        ahead = WAITING_PER_WORKER * max(1, sum(client.nthreads().values()))
        return join_output(self.renderer, chain.from_iterable(in_order(futures, ahead)))

    def write_file(
        self, source: Path, target: Path, threads: int = 1, on_read: OnRead = None
    ) -> None:
        """Write the output for one file, whole or not at all."""
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_output(target, binary=True, inputs=[source]) as file:
            file.writelines(self.output([source], threads, on_read))

    def cluster_write_files(
        self, targets: dict[Path, Path], client: Any, on_read: OnRead = None
    ) -> None:
        """Have Dask's workers, which share this file system, write each source's target.

        Dask gives a dead worker's file to another, which starts it afresh.
        """
        futures = [
            client.submit(self.write_file, source.absolute(), target.absolute(), pure=False)
            for source, target in targets.items()
        ]
        for source, _ in zip(targets, in_order(iter(futures), len(futures)), strict=True):
            if on_read:
                on_read(source.stat().st_size)
        remove_drafts(targets.values())

    def _tasks(self, sources: Iterable[Source], on_read: OnRead) -> Iterator[Task]:
        for source in sources:
            keep_mark = self.keep_mark and self.column is not None
            blocks = read_blocks(source, self.encoding, on_read=on_read, keep_mark=keep_mark)
            if self.column is None and self.field is None:
                yield from line_tasks(self.renderer, blocks)
                continue

            from imesys.pipeline.records import column_tasks, field_tasks

            lines, name = split_lines(blocks), source_name(source)
            if self.column is not None:
                yield from column_tasks(self.renderer, lines, name, self.column)
            elif self.field is not None:
                yield from field_tasks(self.renderer, lines, name, self.field)


class _Bundle:
    """Tasks shipped together. Dask would take a bare list apart in search of its own keys."""

    def __init__(self, tasks: list[Task]) -> None:
        self._tasks = tasks

    def run(self) -> list[Rendered]:
        return [task.run() for task in self._tasks]

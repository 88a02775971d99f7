"""Count n-grams on a Dask cluster, with the very result of one machine.

The text goes out in waves of shards. Workers count each shard, cut its counts into ranges of keys
and merge each range. A task carries its own shard, so Dask can redo the work of a lost worker,
and no more than a wave is ever held on the cluster.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from imesys.lm.counting.counts import Counts, build_counts, check_order, shard_size
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.runs import SortedRun, Windows, count_shard, merge, merge_on_disk, shards
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Workspace

# Dask's scheduler frowns on a task of more than 10 MB.
_LARGEST_SHARD = 2_000_000
_SHARDS_PER_WORKER = 4
_LARGEST_WAVE = 64
_SAMPLES_PER_SHARD = 256


def count_on_cluster(
    client: Any,
    texts: Iterable[Ids],
    order: int,
    vocabulary_size: int,
    space: Workspace = DEFAULT_SPACE,
) -> Counts:
    """`counts.count`, on the workers of a `distributed.Client`."""
    check_order(order)
    windows = Windows(order, vocabulary_size)
    pieces = shards(texts, min(shard_size(windows, space) // 2 + 1, _LARGEST_SHARD), order)
    wave_size = min(_SHARDS_PER_WORKER * max(len(client.nthreads()), 1), _LARGEST_WAVE)

    def waves() -> Iterator[Iterator[SortedRun]]:
        ahead = _submit_wave(client, islice(pieces, wave_size), windows)
        while ahead:
            # The workers get on with the next wave while this one is fetched.
            wave, ahead = ahead, _submit_wave(client, islice(pieces, wave_size), windows)
            yield (wave.popleft().result() for _ in range(len(wave)))

    return build_counts(merge_on_disk(waves(), space), windows, space)


def _submit_wave(client: Any, wave: Iterable[Ids], windows: Windows) -> deque[Any]:
    """Futures of the wave's merged counts, one for each range of keys, in order."""
    runs, samples = [], []
    for shard in wave:
        runs.append(client.submit(count_shard, shard, windows, pure=False))
        places = np.linspace(0, len(shard) - windows.order, _SAMPLES_PER_SHARD).astype(np.intp)
        samples.append(windows.pack([shard[places + n] for n in range(windows.order)]))
    if not runs:
        return deque()
    inner = np.sort(np.concatenate(samples))[_SAMPLES_PER_SHARD::_SAMPLES_PER_SHARD]
    ranges = [
        [client.submit(_key_range, run, inner, index, pure=False) for run in runs]
        for index in range(len(runs))
    ]
    return deque(client.submit(merge, parts, pure=False) for parts in ranges)


def _key_range(run: SortedRun, inner_bounds: Array, index: int) -> SortedRun:
    ends = [0, *np.searchsorted(run.keys, inner_bounds), len(run.keys)]
    return run.part(slice(ends[index], ends[index + 1]))

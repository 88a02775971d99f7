import os
import signal

import distributed
import numpy as np
import pytest

from imesys import lm
from imesys.lm.counting.counts import count
from imesys.lm.counting.on_cluster import count_on_cluster
from imesys.lm.counting.workspace import Workspace
from imesys.pipeline.cluster import local_cluster

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, distributed.Client(cluster) as client:
        yield client


def contents(counts):
    return [[array.tobytes() for array in vars(level).values()] for level in counts.levels]


def test_the_model_equals_that_of_one_machine(client, cli, random_sentences, tmp_path):
    text = tmp_path / "text.txt"
    text.write_text("\n".join(random_sentences(3000, 2000)))
    options = "--order", 6, "--scheduler", client.scheduler.address
    assert cli("lm", "train", text, *options, "-o", tmp_path / "cluster.lm").returncode == 0
    lm.train(text, order=6).save(tmp_path / "alone.lm")
    assert (tmp_path / "cluster.lm").read_bytes() == (tmp_path / "alone.lm").read_bytes()


@pytest.mark.parametrize(("order", "size"), [(3, 300), (5, 70_000)])
def test_counts_survive_a_killed_worker(client, random_text, order, size):
    ids, space = random_text(4000, 290), Workspace(300_000)
    client.wait_for_workers(2)
    workers = client.run(os.getpid)

    def text():
        first, second = np.array_split(ids, 2)
        yield first
        # A wave has been sent by now. Its results are lost with the worker that holds most.
        distributed.wait([distributed.Future(key, client) for key in list(client.futures)])
        held = client.has_what()
        victim = max(held, key=lambda worker: len(held[worker]))
        assert held[victim]
        os.kill(workers[victim], signal.SIGKILL)
        yield second

    counts = count_on_cluster(client, text(), order, size, space)
    assert contents(counts) == contents(count([ids], order, size))

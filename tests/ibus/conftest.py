import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

# The private desktop lives with the benchmarks, which are not installed.
sys.path.append(str(Path(__file__).resolve().parents[2]))

from benchmarks.private_ibus.desktop import Desktop

collect_ignore = [] if find_spec("jeepney") else ["test_engine.py", "test_installing.py"]


@pytest.fixture(scope="session")
def new_desktop():
    if not (shutil.which("ibus-daemon") and find_spec("jeepney")):
        pytest.skip("needs IBus and jeepney")
    return Desktop


@pytest.fixture
def desktop(new_desktop):
    with new_desktop() as desktop:
        yield desktop

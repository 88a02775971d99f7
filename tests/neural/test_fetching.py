"""Downloading, from a stand-in for Hugging Face on the loopback address."""

import hashlib
import json
import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

COMMIT = "1" * 40
FILES = {
    "config.json": b"{}",
    "vocab.txt": b"[UNK]",
    "model.safetensors": b"weights",
    "pytorch_model.bin": b"a pickle",
    "modeling.py": b"code",
}
MODELS = {"some/model": list(FILES), "some/pickles": ["config.json", "pytorch_model.bin"]}


class Hub(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        name, file = self.path.removeprefix("/api/models/"), self.path.rpartition("/")[2]
        if name in MODELS:
            siblings = [{"rfilename": file} for file in MODELS[name]]
            body = json.dumps({"id": name, "sha": COMMIT, "siblings": siblings}).encode()
        elif file in FILES and file != self.server.withheld:
            body = FILES[file]
        else:
            self.send_error(404 if file in FILES else 401)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", hashlib.sha1(body).hexdigest())
        self.send_header("X-Repo-Commit", COMMIT)
        self.end_headers()
        self.wfile.write(body if self.command == "GET" else b"")

    def do_HEAD(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.requests, server.withheld = [], ""
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        for name in [name for name in os.environ if name.startswith("HF_")]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("HF_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def find(name, *, download=True):
    """In a process of its own, since the hub's library reads its variables once."""
    script = (
        "from imesys.commands.main import run_guarded;"
        "from imesys.conversion.neural.fetching import find_model;"
        f"run_guarded(lambda: print(find_model({name!r}, download={download})))"
    )
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def one_line_error(done):
    assert done.returncode == 1 and done.stdout == ""
    assert done.stderr.count("\n") == 1
    return done.stderr


def test_a_model_is_fetched_once_without_pickles_or_code(hub):
    folder = find("some/model").stdout.strip()
    fetched = {file.name for file in Path(folder).iterdir()}
    assert fetched == {"config.json", "model.safetensors", "vocab.txt"}
    hub.requests.clear()
    assert find("some/model").stdout.strip() == folder
    assert hub.requests == []


def test_a_download_that_broke_off_is_taken_up_again(hub):
    hub.withheld = "model.safetensors"
    assert find("some/model").stderr.count("\n") == 1
    assert "not downloaded yet" in find("some/model", download=False).stderr
    hub.withheld = ""
    assert find("some/model").stdout


def test_the_input_method_never_downloads(hub):
    assert "run: imesys convert --neural nihao" in find("", download=False).stderr
    assert hub.requests == []


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("some/modle", "check the spelling"),
        ("some/pickles", "safetensors"),
        ("../no/such folder", "no such folder"),
    ],
)
def test_a_wrong_name_gets_one_line(cli, hub, name, cause):
    assert cause in one_line_error(cli("convert", "--neural-model", name, "nihao"))


def test_no_network_gets_one_line(cli, hub):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        nowhere = {"HF_ENDPOINT": f"http://127.0.0.1:{deaf.getsockname()[1]}"}
        for env in (nowhere, {"HF_HUB_OFFLINE": "1"}):
            assert "check the network" in one_line_error(cli("convert", "--neural", "a", env=env))

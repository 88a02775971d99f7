"""`imesys convert` and `imesys eval`, as processes."""

import json
import os
import signal
import subprocess
import sys

import pytest

from imesys.modelfile import model_folder, write_part

CONVERT = [sys.executable, "-m", "imesys", "convert"]


def one_line_error(done):
    assert done.returncode != 0
    assert done.stderr.count("\n") == 1
    return done.stderr


@pytest.fixture
def model(tmp_path):
    """A model folder whose parts a test may replace."""
    for part in model_folder().iterdir():
        (tmp_path / part.name).symlink_to(part.resolve())
    return tmp_path


def test_one_line_out_for_each_line_in(cli):
    assert cli("convert").stdout == ""
    assert cli("convert", input="nihao\n\n123\r\nzaijian").stdout == "你好\n\n123\n再见\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_files_as_people_save_them(cli, tmp_path, encoding):
    (tmp_path / "拼音.txt").write_bytes("我们今天yiqi吃饭。\r\nnihao\r\n".encode(encoding))
    assert cli("convert", "-i", tmp_path / "拼音.txt").stdout == "我们今天一起吃饭。\n你好\n"


def test_n_best_and_json_agree(cli):
    plain = cli("convert", "-n", 3, "shiji").stdout.rstrip("\n").split("\t")
    rows = json.loads(cli("convert", "-n", 3, "--json", "shiji").stdout)
    assert len(plain) == 3
    assert [row["text"] for row in rows] == plain


def test_adapt_favours_the_words_of_earlier_lines(cli):
    lines = "这本诗集。那本诗集。诗集。诗集。诗集。\nshiji\n"
    assert cli("convert", "--adapt", input=lines).stdout.endswith("\n诗集\n")
    assert not cli("convert", input=lines).stdout.endswith("\n诗集\n")


@pytest.mark.parametrize(
    ("name", "flags"), [("a.lm", []), ("a.arpa", []), ("a.lm", ["--characters"])]
)
def test_a_model_from_the_toolkit_plugs_in(cli, tmp_path, name, flags):
    text = tmp_path / "text.txt"
    text.write_text("".join(f"{word} 很 好\n" for word in ["试剂", "试剂", "栖云阁"] * 30), "utf-8")
    assert cli("lm", "train", text, *flags, "-o", tmp_path / name).returncode == 0
    done = cli("convert", "--lm", tmp_path / name, input="shijihenhao\nqiyunge\nmingtian\n")
    assert done.stdout == "试剂很好\n栖云阁\n明天\n"


def test_lines_are_flushed_and_ctrl_c_ends_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(CONVERT, **pipes) as process:
        process.stdin.write(b"nihao\n")
        process.stdin.flush()
        assert process.stdout.readline().decode() == "你好\n"
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert process.stderr.read() == b""


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "keys").write_text("nihao\n" * 50_000)
    command = [*CONVERT, "-i", tmp_path / "keys"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_convert_imports_no_heavy_package():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *CONVERT[1:], "nihao"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "imesys.conversion.model" in imported
    assert not imported & {"numpy", "sqlite3", "prompt_toolkit", "tqdm", "multiprocessing"}
    assert not imported & {"torch", "imesys.conversion.neural", "imesys.conversion.rescoring"}


@pytest.mark.parametrize(
    "name", ["lexicon.bin", "spellings.bin", "words.lm", "characters.lm", "vectors.bin"]
)
def test_a_missing_or_cut_part_is_named_with_the_cure(cli, model, name):
    with (model / name).open("rb") as file:
        head = file.read(100_000)
    (model / name).unlink()
    for cause in ("no such model file", "cut short"):
        error = one_line_error(cli("convert", "--model", model, "nihao"))
        assert name in error and cause in error and "reinstall" in error
        (model / name).write_bytes(head)


def test_a_newer_part_asks_for_an_upgrade(cli, model):
    (model / "lexicon.bin").unlink()
    write_part(model / "lexicon.bin", "lexicon", 99, {}, {})
    assert "upgrade imesys" in one_line_error(cli("convert", "--model", model, "nihao"))


def test_eval_counts_lines_and_characters(cli, tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text("pinyin\ttext\nni hao\t你好\nshi jian\t实践\n", "utf-8")
    lines = cli("eval", gold, "--errors").stdout.splitlines()
    assert lines[0] == "shijian\t实践\t时间"
    assert lines[2:4] == [
        "top 1   lines  50.00%  characters  50.00%",
        "top 5   lines 100.00%  characters 100.00%",
    ]


def test_eval_replays_corrections(cli, tmp_path):
    gold = tmp_path / "gold.tsv"
    gold.write_text("shi ji\t试剂\n" * 20, "utf-8")
    assert cli("eval", gold, "--errors").stdout.count("试剂") == 20
    replay = cli("eval", gold, "--errors", "--adapt").stdout
    assert 1 <= replay.count("试剂") <= 4
    assert float(replay.split()[-1]) > 0.9  # nothing but repeats: EM trusts the cache


def test_eval_names_a_broken_line(cli, tmp_path):
    (tmp_path / "gold.tsv").write_text("ni hao\t你好\nzai jian\n", "utf-8")
    assert "gold.tsv, line 2" in one_line_error(cli("eval", tmp_path / "gold.tsv"))


def test_control_characters_do_not_reach_a_terminal():
    terminal, theirs = os.openpty()
    argv = [sys.executable, "-m", "imesys", "convert"]
    subprocess.run(argv, input=b"nihao\x1b[0m\n", stdout=theirs, check=True)
    assert os.read(terminal, 100).decode() == "你好\\u001b[0m\r\n"
    os.close(terminal)
    os.close(theirs)


@pytest.mark.parametrize("flags", [[], ["-n", 3, "--json", "--context", "我的"]])
def test_jobs_give_the_same_lines_in_the_same_order(cli, tmp_path, flags):
    (tmp_path / "words.txt").write_text("栖云阁\n", "utf-8")
    flags = [*flags, "--user-dict", tmp_path / "words.txt"]
    lines = "".join(f"di {number} ge qiyunge\n\n" for number in range(600))
    done = cli("convert", "--jobs", 2, *flags, input=lines)
    assert done.stdout.count("\n") == 1200 and "栖云阁" in done.stdout
    assert done.stdout == cli("convert", *flags, input=lines).stdout


def test_jobs_write_the_lines_before_a_missing_file(cli, tmp_path):
    done = cli("convert", "-j", 2, "-i", "-", tmp_path / "lost", input="nihao\n")
    assert done.stdout == "你好\n"
    assert "lost" in one_line_error(done)


def test_adapt_cannot_be_shared_among_jobs(cli):
    assert "--jobs" in one_line_error(cli("convert", "--adapt", "-j", 2))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_workers_end_with_the_command(tmp_path, number):
    (tmp_path / "keys").write_text("nihao\n" * 100_000)
    command = [*CONVERT, "-j", "2", "-i", tmp_path / "keys"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(number)
        # The pipes end only when no worker holds them any more.
        assert process.communicate(timeout=60)[1] == b""


def test_neural_without_the_extra_names_the_cure(cli, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['torch'] = None\n")
    env = {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    assert "[neural]" in one_line_error(cli("convert", "--neural", "nihao", env=env))
    assert cli("convert", "--neural-model", "a", "--no-neural", "nihao", env=env).stdout == "你好\n"

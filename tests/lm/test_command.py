import json
import subprocess
import sys
from pathlib import Path

import pytest

from imesys import lm
from imesys.commands.main import main

pytestmark = pytest.mark.filterwarnings("ignore::imesys.lm.ModelWarning")


@pytest.fixture
def run(tmp_path, monkeypatch, capfd, random_sentences):
    """Runs `imesys lm ...` in a folder with text.txt, tiny.txt and a model of each."""
    monkeypatch.chdir(tmp_path)
    Path("text.txt").write_text("\n".join(random_sentences(400, 60)))
    Path("tiny.txt").write_text("我 喝 茶\n你 喝 水\n", "utf-8")
    for name in ("text", "tiny"):
        lm.train(f"{name}.txt").save(f"{name}.lm")

    def run_action(words, *more, status=0):
        assert main(["lm", *words.split(), *more]) == status
        out, err = capfd.readouterr()
        return err if status else out

    return run_action


def test_a_tiny_text_trains_from_a_pipe_with_one_notice(cli, tmp_path):
    done = cli("lm", "train", "-o", tmp_path / "m.arpa", input="我 喝 茶\n你 喝 水\n")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (0, "", 1)
    assert done.stderr.startswith("imesys: using fallback discounts")
    done = cli("lm", "score", tmp_path / "m.arpa", input="我 喝 茶\n\n喝 酒")
    model = lm.load(tmp_path / "m.arpa")
    assert done.stdout.split() == [f"{model.score(x):.6f}" for x in ("我 喝 茶", "", "喝 酒")]


def test_scores_come_as_the_lines_do(run):
    argv = [sys.executable, "-m", "imesys", "lm", "score", "text.lm"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
        child.stdin.write(b"w4 w5\n")
        assert float(child.stdout.readline()) == pytest.approx(lm.load("text.lm").score("w4 w5"))


def test_flags_may_stand_between_operands(run):
    assert run("score tiny.lm --no-eos tiny.txt") == run("score --no-eos tiny.lm tiny.txt")
    assert run("predict tiny.lm -n 1 我").startswith("喝\t")
    assert run("predict -n 1 tiny.lm -- -x 我").startswith("喝\t")


def test_unknown_words_are_flagged_and_reported(run):
    assert "\t酒\tunknown\n" in run("score tiny.lm --tokens -t", "喝 酒")
    line = json.loads(run("score tiny.lm --json -t", "喝 酒"))
    assert (line["unknown"], [t["token"] for t in line["tokens"]]) == (1, ["喝", "酒", "</s>"])
    report = run("perplexity tiny.lm -t", "喝 酒")
    for part in ("tokens: 3 (with </s>", "unknown words: 1", "log10", "perplexity without unknown"):
        assert part in report
    assert json.loads(run("perplexity tiny.lm --json -t", "喝 酒"))["log10"] == line["log10"]


def test_raw_chinese(run, capfd):
    Path("raw.txt").write_text("我们喜欢喝绿茶，也喜欢学习。\n", "utf-8")
    run("train raw.txt --segment -o words.lm")
    assert run("predict words.lm --segment 我们 -n 1").startswith("喜欢\t")
    run("train raw.txt --characters --smoothing mle -o characters.arpa")
    assert run("predict characters.arpa 我们喜") == "欢\t1\n"
    assert run("generate characters.arpa 我们喜欢喝 --max-tokens 2") == "我们喜欢喝绿茶\n"
    main(["lm", "train", "raw.txt", "-o", "lines.lm"])
    assert "use --segment or --characters" in capfd.readouterr().err


def test_reshaping(run):
    run("prune text.lm --ngrams 300 -o pruned.lm")
    run("prune text.lm --cutoffs 1 --count-in text.txt -o cut.arpa.gz")
    run("quantize pruned.lm --bits 5 -o small.lm")
    run("mix small.lm tiny.lm cut.arpa.gz --held-out tiny.txt -o mixed.arpa")
    run("convert mixed.arpa -o mixed.lm")
    assert sum(lm.load("small.lm").sizes) <= 300
    assert "values: quantised to 5 bits\n" in run("info small.lm")
    assert run("predict mixed.lm 我 -n 1").startswith("喝\t")


@pytest.mark.parametrize(
    ("action", "kind"),
    [
        ("train --smoothing topic-mixture --topics 2", "topic mixture"),
        ("train --smoothing maximum-entropy --iterations 5", "maximum entropy"),
        ("index", "suffix array"),
    ],
)
def test_every_kind_of_model_answers_the_same_queries(run, action, kind):
    run(f"{action} text.txt -o other.lm")
    assert run("info other.lm").startswith(f"kind: {kind}\n")
    assert len(run("predict other.lm w4 -n 3").splitlines()) == 3
    assert run("generate other.lm --seed 1 -n 4") == run("generate other.lm --seed 1 -n 4")
    assert json.loads(run("perplexity other.lm text.txt --cache window --json"))["perplexity"] < 30


@pytest.mark.parametrize("flags", ["", "--bloom --error-rate 0.0001"])
def test_counts(run, flags):
    run(f"index tiny.txt -o tiny.index {flags}")
    assert run("count tiny.index 喝", "<s> 我 喝", "茶 喝") == "2\n1\n0\n"


def test_compare_and_zipf_draw(run):
    table = run("compare text.txt --smoothing all --orders 2,3 --plot methods.png").splitlines()
    assert len(table) == 2 + 14 * 2 + 1
    assert Path("methods.png").read_bytes().startswith(b"\x89PNG")
    Path("zipf.txt").write_text("\n".join(f"w{r} " * (840 // r) for r in range(1, 9)))
    assert run("zipf zipf.txt -o zipf.svg").endswith("8 distinct, exponent 1.00\n")
    assert "<svg" in Path("zipf.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("train missing.txt -o out.lm", "missing.txt: No such file"),
        ("train bad.txt -o out.lm", "bad.txt, line 2: the text holds <s>"),
        ("train text.txt -o text.txt", "is also the input"),
        ("train text.txt -o nowhere/out.lm", "cannot write"),
        ("train text.txt --order 7 -o out.lm", "from 1 to 6"),
        ("train text.txt --topics 3 -o out.lm", "--topics is only for"),
        ("train text.txt --smoothing maximum-entropy -o out.arpa", "ARPA cannot hold"),
        ("train text.txt --memory 5M -o out.lm", "allow at least"),
        ("score text.txt -t a", "neither an imesys model nor ARPA"),
        ("score cut.lm -t a", "cut short"),
        ("count text.lm a", "holds no counts"),
        ("prune text.lm --ngrams 3 -o out.lm", "vocabulary alone"),
        ("compare text.txt --smoothing stupid-backoff", "has no perplexity"),
        ("zipf text.txt -o out.doc", ".png"),
    ],
)
def test_errors_take_one_line_and_leave_no_file(run, words, message):
    Path("bad.txt").write_text("a\n<s> b\n")
    Path("cut.lm").write_bytes(Path("text.lm").read_bytes()[:3000])
    error = run(words, status=1)
    assert message in error
    assert error.count("\n") == 1
    assert not list(Path().glob("out*"))


def test_the_input_method_does_not_pay_for_numpy():
    code = "import sys, imesys.core.ngram; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

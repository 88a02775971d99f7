"""`imesys discover`, on a story whose invented words no model has seen."""

import pytest

import imesys

STORY = """\
清晨，船长把嗡铃鲸的消息告诉了大家。
没有人见过嗡铃鲸，连老水手也只是听说。
据说嗡铃鲸会在月圆的夜里唱歌。
孩子们问，嗡铃鲸到底有多大？
为了寻找嗡铃鲸，我们在海上走了三个月。
第四个月，一头嗡铃鲸浮出了水面。
大家都说，这是最好的一个月。
厨师用咸雾果做了一锅汤，大家都说好喝。
岛上到处是咸雾果，吃不完就晒干。
我们把咸雾果装了三个箱子，大家都说够了。
回到港口，咸雾果很快卖光了。
"""


@pytest.fixture(scope="module")
def listed(cli):
    done = cli("discover", input=STORY)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_new_words_are_listed_with_their_counts_and_phrases_are_not(listed):
    assert [line.split()[:2] for line in listed.splitlines()] == [["嗡铃鲸", "6"], ["咸雾果", "4"]]


def test_the_list_is_a_dictionary_for_cutting_and_for_typing(cli, listed, tmp_path):
    (tmp_path / "words.txt").write_text(listed, "utf-8")
    segmenter = imesys.Segmenter(user_dict=tmp_path / "words.txt")
    assert segmenter.segment(STORY).count("嗡铃鲸") == 6
    home = {"IMESYS_HOME": str(tmp_path / "home")}
    assert cli("dict", "import", tmp_path / "words.txt", env=home).returncode == 0
    assert "咸雾果" in cli("dict", "list", env=home).stdout


def test_a_file_from_windows_with_repeated_lines_gives_the_same_list(cli, listed, tmp_path):
    (tmp_path / "story.txt").write_bytes((STORY * 3).replace("\n", "\r\n\r\n").encode("gbk"))
    assert cli("discover", "story.txt", "-o", "words.txt", cwd=tmp_path).returncode == 0
    assert (tmp_path / "words.txt").read_text("utf-8") == listed


@pytest.mark.parametrize("options", [["-n", "1"], ["--min-count", "5"]])
def test_the_list_can_be_shortened(cli, listed, options):
    assert cli("discover", *options, input=STORY).stdout == listed.splitlines(True)[0]


@pytest.mark.parametrize("text", ["", "hello\n", "我们明天去图书馆。\n"])
def test_a_text_without_new_words_says_so(cli, text):
    done = cli("discover", input=text)
    assert (done.returncode, done.stdout) == (0, "")
    assert "no new word" in done.stderr


def test_the_input_is_never_overwritten(cli, tmp_path):
    (tmp_path / "story.txt").write_text(STORY, "utf-8")
    assert cli("discover", "story.txt", "-o", "story.txt", cwd=tmp_path).returncode == 1
    assert (tmp_path / "story.txt").read_text("utf-8") == STORY

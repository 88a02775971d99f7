"""`imesys run` in tmux: keys go in, and the screen and the programs' files are read."""

import os
import shlex
import signal
import sys

import pytest

from imesys import ImesysError
from imesys.commands.main import command_parser

BAR = -1
ENGLISH_BAR = " EN  Ctrl+Space or F2: Chinese"
CHINESE_BAR = " 中  Ctrl+Space or F2: English"
PYTHON = shlex.quote(sys.executable)

# Writes what it reads to a file, in raw mode, after sending its argument to the terminal.
RECORDER = """
import os, sys, tty
tty.setraw(0)
os.write(1, sys.argv[1].replace("^", "\\x1b").encode() + b"recording")
with open("keys", "wb", buffering=0) as file:
    while data := os.read(0, 4096):
        file.write(data)
"""


@pytest.fixture
def shell(terminal):
    start(terminal)
    terminal.see_prompt()
    return terminal


def start(terminal, command=""):
    terminal.enter(f"imesys run {command}; echo status $?")
    terminal.see(" EN ", BAR)


def record(terminal, request=""):
    (terminal.folder / "recorder.py").write_text(RECORDER)
    start(terminal, f"-- {PYTHON} recorder.py '{request}'")
    terminal.see("recording")


def to_chinese(terminal):
    terminal.press("C-Space")
    terminal.see(CHINESE_BAR, BAR)


def assert_one_bar(terminal):
    terminal.until(lambda: terminal.rows()[BAR] in (ENGLISH_BAR, CHINESE_BAR))
    assert not [row for row in terminal.rows("-S", "-")[:BAR] if "Ctrl+Space" in row]


def test_chinese_reaches_bash(shell):
    shell.type("echo ")
    to_chinese(shell)
    shell.type("nihao")
    shell.see(" 中  ni hao  1 你好 ", BAR)
    shell.type(",shijie.")
    shell.press("F2")
    shell.enter(" > out")
    shell.see_file("out", "你好，世界。\n")
    shell.enter("exit 7")
    shell.see_row("status 7")
    assert ENGLISH_BAR not in shell.rows()
    assert shell.show("scroll_region_lower") == "15"


def test_scrollback_survives_scrolling_clearing_and_a_reset(shell):
    shell.enter("seq 1 100")
    shell.see("100", -3)
    rows = shell.rows("-S", "-")
    assert rows[rows.index("1") :][:100] == [str(number) for number in range(1, 101)]
    for command in ("clear -x", r"printf '\e[2J\e[H'", r"printf '\ec'", r"printf '\e[!p\e[r'"):
        shell.enter(f"{command}; seq 1 30; echo $((6 * 7))")
        shell.see("42", -3)
        assert_one_bar(shell)
        shell.enter("")
        shell.see("42", -4)


def test_the_program_cannot_reach_the_bar(shell):
    shell.enter(r"printf '\e[2;99r\e[99;1Hlow\n\n\e[r\e[99d'; stty size")
    shell.see_row("15 80")
    assert_one_bar(shell)


def test_a_saved_cursor_outlives_the_bar(shell):
    shell.enter(r"clear; printf '\e[3;5H\e7\e[9;1H'; read -r; printf '\e8here\n'")
    shell.until(lambda: shell.show("cursor_y") == "8")
    to_chinese(shell)
    shell.type("nihao")
    shell.see("你好", BAR)
    shell.enter(" ")
    shell.see("here")
    assert shell.rows()[2] == "    here"
    assert shell.rows()[8] == "你好"


def test_resizing(shell):
    shell.enter("seq 1 40")
    shell.see_row("40")
    for columns, rows in ((100, 30), (60, 10), (40, 22), (90, 8)):
        shell.resize(columns, rows)
        shell.until(lambda rows=rows: shell.show("scroll_region_lower") == str(rows - 2))
        shell.until(
            lambda size=f"{rows - 1} {columns}": shell.enter("stty size") or size in shell.rows()
        )
        assert_one_bar(shell)


def test_vim(shell, needs):
    needs("vim")
    (shell.folder / "a.txt").write_text("".join(f"line {n}\n" for n in range(1, 51)))
    shell.enter("vim -N -u NONE -i NONE -n a.txt")
    shell.see("line 14", -3)
    shell.type("G")
    shell.see("line 50", -3)
    shell.type("o")
    to_chinese(shell)
    shell.type("zhongwen nihao")
    shell.see("ni hao", BAR)
    shell.press("Escape")
    shell.see(CHINESE_BAR, BAR)
    shell.resize(70, 12)
    shell.see("中文", -3)
    shell.press("Escape")
    shell.see(ENGLISH_BAR, BAR)
    shell.type("o")
    shell.see(CHINESE_BAR, BAR)
    shell.enter("shijie \x1b:wq")  # Escape and the colon in one read
    shell.until(lambda: (shell.folder / "a.txt").read_text().endswith("line 50\n中文\n世界\n"))
    shell.see_prompt()
    assert_one_bar(shell)


def test_less_and_python(shell, needs):
    needs("less")
    shell.enter("seq 1 200 | less")
    shell.see("14", -3)
    shell.type("G")
    shell.see("(END)", -2)
    shell.type("kk")
    shell.see("185", 0)
    assert_one_bar(shell)
    shell.type("q")
    shell.see_prompt()
    shell.enter(f"{PYTHON} -q")
    shell.see_prompt(">>>")
    shell.type("print(2 * '")
    to_chinese(shell)
    shell.type("nihao \0')\r")
    shell.see_row("你好你好")
    assert_one_bar(shell)


def test_nested_tmux(shell):
    shell.enter("env -u TMUX tmux -u -L inner -f /dev/null new bash \\; set destroy-unattached on")
    shell.see("[0]", -2)
    shell.see_prompt()
    shell.type("seq 1 50; echo ")
    to_chinese(shell)
    shell.enter("nihao ")
    shell.see("你好", -4)
    assert shell.rows()[-5] == "50"
    assert_one_bar(shell)
    shell.press("F2")
    shell.enter("exit")
    shell.see("[exited]")
    assert_one_bar(shell)


def test_every_byte_passes_in_english(terminal):
    record(terminal)
    data = bytes(range(1, 256)) + b"\x1b[200~a\0\x1bOQ\x1b[201~\x1b[<0;3;4M\x1b[5;9R\x1bb\x1b"
    terminal.send_bytes(data)
    terminal.see_file("keys", data)


def test_pastes_mouse_reports_and_replies_pass_whole_in_chinese(terminal):
    record(terminal, "^[?2004h")
    to_chinese(terminal)
    reports = b"\x1b[<0;3;4M\x1b[Mabc\x1b]11;rgb:aaaa/bbbb/cccc\x1b\\\x1bP>|tmux\x1b\\\x1b[?1;2c"
    terminal.type("ni")
    terminal.send_bytes(reports)
    terminal.type("hao ")
    terminal.paste("ls -l, 你好.")
    terminal.see_file("keys", reports + "你好\x1b[200~ls -l, 你好.\x1b[201~".encode())


def test_the_keypad_picks_and_ends_a_composition(terminal):
    record(terminal, "^=")
    to_chinese(terminal)
    terminal.type("nihao")
    terminal.press("KP1", "a", "b", "KPEnter", "KP7", "KP.", "KPEnter")
    terminal.see_file("keys", "你好ab\x1bOw\x1bOn\x1bOM")


def test_any_program_can_set_the_mode(shell):
    shell.enter(r"printf '\e[?7392h'; read -r; printf '\e[?7392l'")
    shell.see(CHINESE_BAR, BAR)
    shell.enter("nihao ")
    shell.see_row("你好")
    shell.see(ENGLISH_BAR, BAR)


def test_the_program_learns_its_size_in_pixels(terminal):
    (terminal.folder / "size.py").write_text(
        "import fcntl, struct, sys, termios\n"
        "if sys.argv[1:]: fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack('4H', 16, 80, 800, 320))\n"
        "else: print(struct.unpack('4H', fcntl.ioctl(0, termios.TIOCGWINSZ, bytes(8))))\n"
    )
    terminal.enter(f"{PYTHON} size.py set; imesys run -- {PYTHON} size.py")
    terminal.see_row("(15, 80, 800, 300)")


@pytest.mark.parametrize(
    ("asked", "sent"), [("", "此致 敬礼"), ("^[?2004h", "\x1b[200~此致\r敬礼\x1b[201~")]
)
def test_a_line_end_in_a_phrase_is_never_enter(terminal, cli, asked, sent):
    (terminal.folder / "phrases").write_text('qm,1="此致\\n敬礼"\n', "utf-8")
    assert cli("dict", "import", str(terminal.folder / "phrases")).returncode == 0
    record(terminal, asked)
    terminal.type("\0qm ")
    terminal.see_file("keys", sent)


def test_a_note_is_shown_beside_its_candidate(shell):
    to_chinese(shell)
    shell.type("uniuniuniu")
    shell.see(" 1 犇(bēn) ", BAR)


def test_a_paste_is_not_converted_for_a_program_that_knows_no_pastes(terminal):
    record(terminal)
    to_chinese(terminal)
    text = "ls -l, 你好." * 20_000
    terminal.paste(text)
    terminal.see_file("keys", text)


def test_escape_then_j_are_two_keys(terminal):
    record(terminal)
    to_chinese(terminal)
    terminal.press("Escape")
    terminal.see_file("keys", "\x1b")
    terminal.type("j")
    terminal.see_file("keys", "\x1bj")


def test_a_password_is_not_converted_shown_or_learned(shell, home):
    shell.enter('read -rsp "Secret$((1 + 1)): " secret; echo "$secret" > out')
    shell.see("Secret2:")
    shell.press("C-Space")
    shell.see("password", BAR)
    shell.enter("mima2shi3.")
    shell.see_file("out", "mima2shi3.\n")
    shell.see(CHINESE_BAR, BAR)
    shell.press("F2")
    shell.enter("imesys dict list | wc -l | tr -d ' ' > count")
    shell.see_file("count", "0\n")


def test_interrupt_and_suspend_reach_the_program(shell):
    sleeper = f"{PYTHON} -c 'import time; print(6 * 7); time.sleep(600)'"
    shell.enter(sleeper)
    shell.see_row("42")
    shell.press("C-z")
    shell.see("Stopped")
    shell.enter("clear; fg")
    shell.see("import time", 0)
    to_chinese(shell)
    shell.type("ni")
    shell.press("C-c")
    shell.see("KeyboardInterrupt")
    shell.see(CHINESE_BAR, BAR)


def test_suspending_the_only_program_suspends_the_wrapper(terminal):
    terminal.enter("imesys run -- sh -c 'echo $((6 * 7)); exec cat'")
    terminal.see_row("42")
    terminal.press("C-z")
    terminal.see("Stopped")
    assert ENGLISH_BAR not in terminal.rows()
    terminal.enter("fg; echo status $?")
    terminal.see(ENGLISH_BAR, BAR)
    to_chinese(terminal)
    terminal.enter("nihao ")
    terminal.until(lambda: terminal.rows().count("你好") == 2)
    terminal.press("C-c")
    terminal.see("status 130")


@pytest.mark.parametrize(("victim", "status"), [("wrapper", 143), ("program", 137)])
def test_the_terminal_is_restored_after_a_signal(terminal, victim, status):
    (terminal.folder / "mess").write_text(
        r"echo $$ > program; printf '\033[?1049h\033[?1000h\033[?25lmess'; exec sleep 600"
    )
    terminal.enter("stty -g > before; sh -c 'echo $$ > wrapper; exec imesys run -- sh mess'")
    terminal.until(lambda: terminal.show("alternate_on") == "1")
    pid = int((terminal.folder / victim).read_text())
    os.kill(pid, signal.SIGTERM if victim == "wrapper" else signal.SIGKILL)
    terminal.see_prompt()
    terminal.enter("echo status $?; stty -g > after")
    terminal.see_row(f"status {status}")
    terminal.see_file("after", (terminal.folder / "before").read_text())
    flags = ("alternate_on", "mouse_any_flag", "cursor_flag", "scroll_region_lower")
    assert [terminal.show(flag) for flag in flags] == ["0", "0", "1", "15"]


def test_the_terminal_is_restored_after_a_crash(terminal):
    (terminal.folder / "crash.py").write_text(
        "from imesys import Composition\n"
        "from imesys.commands.main import main\n"
        "del Composition.flush\n"
        "main(['run', '--', 'cat'])\n"
    )
    terminal.enter(f"stty -g > before; {PYTHON} crash.py; stty -g > after")
    terminal.see(ENGLISH_BAR, BAR)
    terminal.press("C-Space")
    terminal.see("AttributeError")
    terminal.see_file("after", (terminal.folder / "before").read_text())
    assert terminal.show("scroll_region_lower") == "15"


def test_a_narrow_window_shortens_the_page(terminal, monkeypatch):
    terminal.resize(32, 8)
    terminal.enter("NO_COLOR=1 imesys run -- cat")
    terminal.see(" EN ", BAR)
    terminal.type("\0shi")
    terminal.see(" shi  1 是 ", BAR)
    assert " 3 " in terminal.rows()[BAR]
    assert " 4 " not in terminal.rows()[BAR]
    assert "\x1b[7m" in terminal.rows("-e")[BAR]
    assert "\x1b[36m" not in terminal.rows("-e")[BAR]
    terminal.type("4=")  # a candidate that is not shown cannot be picked
    terminal.see("<>", BAR)


def test_settings_rebind_the_toggle(terminal, home):
    (home / "settings.toml").write_text('escape_to_english = false\n[keys]\ntoggle = "ctrl+]"\n')
    record(terminal)
    terminal.see(" EN  Ctrl+]: Chinese", BAR)
    terminal.type("\0\x1d\x1b")
    terminal.see_file("keys", "\0\x1b")
    terminal.type("nihao ")
    terminal.see_file("keys", "\0\x1b你好")


def test_refusals(shell, cli):
    shell.enter("imesys run")
    shell.see("already running")
    shell.enter("exit")
    shell.see_row("status 1")
    shell.enter("imesys run -- no-such-program; echo status $?")
    shell.see_row("status 127")
    done = cli("run", "--", "true")
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "imesys convert" in done.stderr


def test_on_windows_one_line_says_what_to_use(monkeypatch):
    parser = command_parser("run")
    monkeypatch.setattr(sys, "platform", "win32")
    args = parser.parse_args([])
    with pytest.raises(ImesysError, match="use `imesys type`"):
        args.run_command(args)

"""Real editors under `imesys run`: English outside an insert, and Chinese again inside."""

import pytest

BAR = -1
ENGLISH, CHINESE = " EN ", " 中 "
EDITORS = {
    "vim": "vim -u NONE -N -i NONE -n",
    "nvim": "nvim -u NONE -i NONE -n",
    "nvim with no mode line": "nvim -u NONE -i NONE -n --cmd 'set noshowmode'",
}
SIGNS = "\x1b[1m-- INSERT --\x1b[m"


def edit(terminal, needs, command, text):
    needs(command.split()[0])
    (terminal.folder / "a.txt").write_text(text)
    terminal.enter(f"imesys run -- {command} a.txt")
    terminal.see("first", 0)
    terminal.see(ENGLISH, BAR)


def wait_for_row(terminal, row):
    terminal.until(lambda: terminal.show("cursor_y") == str(row))


@pytest.mark.parametrize("editor", EDITORS)
def test_each_way_out_of_an_insert_is_english_and_the_next_insert_chinese(terminal, needs, editor):
    edit(terminal, needs, EDITORS[editor], "first\n")
    terminal.type("o")
    wait_for_row(terminal, 1)
    terminal.press("C-Space")
    for row, leave in enumerate(["\x1b", "\x03", "\x1b[27;5;91~", "\x1b[91;5u"], 1):
        terminal.see(CHINESE, BAR)
        terminal.type("nihao ")
        terminal.see("你好", row)
        terminal.type(leave)
        terminal.see(ENGLISH, BAR)
        terminal.until(lambda: terminal.show("cursor_x") == "2")
        terminal.type("o")
    terminal.see(CHINESE, BAR)
    terminal.type("\x0f")  # Ctrl+O: one command, and then the insert goes on
    terminal.see(ENGLISH, BAR)
    terminal.type("k")
    terminal.see(CHINESE, BAR)
    terminal.press("C-Space")
    terminal.see(ENGLISH, BAR)
    terminal.type("\x03")
    terminal.type("Gi")
    wait_for_row(terminal, 5)
    terminal.type("last")
    terminal.see("last", 5)
    terminal.enter("\x1b:wq")
    terminal.see_file("a.txt", "first\n" + "你好\n" * 4 + "last\n")


def test_a_file_that_shows_the_sign_is_not_an_insert(terminal, needs):
    edit(terminal, needs, EDITORS["vim"], "first a\n" + "-- INSERT --\n" * 40 + "end\n")
    terminal.type("i\0")
    terminal.see(CHINESE, BAR)
    terminal.type("\x03")
    terminal.see(ENGLISH, BAR)
    terminal.type("faG")
    terminal.see("end")
    terminal.type("gg")
    terminal.see("first", 0)
    assert ENGLISH in terminal.rows()[BAR]


def test_a_pager_never_switches_on(terminal, needs):
    edit(terminal, needs, "less -R", "first\n" + "line\n" * 20 + f"{SIGNS}\nend\n")
    terminal.type("\0")
    terminal.see(CHINESE, BAR)
    terminal.type("\x03")
    terminal.see(ENGLISH, BAR)
    terminal.type("G")
    terminal.see("-- INSERT --")
    terminal.type("g")
    terminal.see("first", 0)
    assert ENGLISH in terminal.rows()[BAR]


def test_the_shell_after_an_editor_never_switches_on(terminal, needs):
    needs("vim")
    (terminal.folder / "signs").write_text(f"\x1b[6 q{SIGNS}")
    terminal.enter(f'imesys run -- sh -c "{EDITORS["vim"]}; echo over; read a; cat signs; cat"')
    terminal.see("~", 2)
    terminal.type("i\0")
    terminal.see(CHINESE, BAR)
    terminal.enter("\x1b:q")
    terminal.see_row("over")
    terminal.enter("i")
    terminal.see("-- INSERT --")
    terminal.type("nihao")
    terminal.see("-- INSERT --nihao")

"""Makes typing.gif, a recording of real typing under `imesys run` in tmux, a frame for each key.

Needs tmux, Pillow, `imesys` on PATH, and the font Noto Sans Mono CJK SC.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from prompt_toolkit.formatted_text import ANSI, to_formatted_text
from wcwidth import wcwidth

COLUMNS, ROWS = 76, 7
CELL_WIDTH, CELL_HEIGHT, MARGIN = 12, 32, 14
BACKGROUND, FOREGROUND = "#1c2128", "#dde3ea"
COLOURS = {"ansicyan": "#6cc7d9", "ansiyellow": "#e3b860"}

TOGGLE = "\0"  # Ctrl+Space
KEYS = (
    f"echo {TOGGLE}zairenhezhongduanlidazhongwen .\r"
    f"{TOGGLE}echo {TOGGLE}zhegecommitxiuhaolePDFdaochu ,wsm haibuhebing ?\r"
    f"{TOGGLE}echo {TOGGLE}dacuoleyemeiguanxi ,mingtainjian !\r"
)
MILLISECONDS_A_KEY, MILLISECONDS_TO_READ, MILLISECONDS_AT_THE_END = 90, 900, 3000


def record() -> list[list[str]]:
    """The window's rows, with their escape sequences, at the start and after each key."""
    with tempfile.TemporaryDirectory() as home:
        Path(home, ".bashrc").write_text("PS1='$ '\nunset HISTFILE\n")
        settings = {"HOME": home, "IMESYS_HOME": home, "SHELL": "bash", "LC_ALL": "C.UTF-8"}

        def tmux(*arguments: object) -> str:
            argv = ["tmux", "-u", "-S", f"{home}/socket", "-f", os.devnull, *map(str, arguments)]
            return subprocess.check_output(argv, cwd=home, env=os.environ | settings, text=True)

        def settled(before: str) -> str:
            """The screen, once it has changed and then stayed the same for a moment."""
            deadline, last = time.monotonic() + 30, before
            while (screen := tmux("capture-pane", "-p", "-e", "-N")) != last or screen == before:
                if time.monotonic() > deadline:
                    raise TimeoutError(f"nothing changes in\n{screen}")
                last = screen
                time.sleep(0.15)
            return screen

        tmux("new-session", "-d", "-x", COLUMNS, "-y", ROWS, "imesys", "run")
        try:
            screens = [""]
            while "$" not in screens[0] or " EN " not in screens[0]:
                screens = [settled(screens[0])]
            for key in KEYS:
                tmux("send-keys", "-H", f"{ord(key):x}")
                # A shell's space changes nothing that can be seen.
                is_unseen = key == " " and " EN " in screens[-1]
                screens.append(screens[-1] if is_unseen else settled(screens[-1]))
            return [screen.splitlines() for screen in screens]
        finally:
            tmux("kill-server")


def draw(rows: list[str], font: ImageFont.FreeTypeFont) -> Image.Image:
    size = COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN
    image = Image.new("RGB", size, BACKGROUND)
    pen = ImageDraw.Draw(image)
    x, y = MARGIN, MARGIN
    for style, character, *_ in to_formatted_text(ANSI("\n".join(rows))):
        if character == "\n":
            x, y = MARGIN, y + CELL_HEIGHT
            continue
        words, right = style.split(), x + wcwidth(character) * CELL_WIDTH
        ink = next((COLOURS[word] for word in words if word in COLOURS), FOREGROUND)
        if "reverse" in words:
            pen.rectangle((x, y, right - 1, y + CELL_HEIGHT - 1), ink)
            ink = BACKGROUND
        if "underline" in words:
            pen.line((x, y + CELL_HEIGHT - 2, right, y + CELL_HEIGHT - 2), ink)
        pen.text((x, y + CELL_HEIGHT - 7), character, ink, font, anchor="ls")
        x = right
    return image


def main() -> None:
    match = ["fc-match", "--format", "%{file}\n%{index}", "Noto Sans Mono CJK SC"]
    file, index = subprocess.check_output(match, text=True).splitlines()
    font = ImageFont.truetype(file, 2 * CELL_WIDTH, int(index))
    frames = [draw(rows, font) for rows in record()]
    # With one palette for all, a frame stores only what has changed.
    palette = frames[len(frames) // 2].quantize(32)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    # A frame stays until the next key, and longer if that key picks.
    pauses = [MILLISECONDS_TO_READ if key == " " else MILLISECONDS_A_KEY for key in KEYS]
    first.save(
        Path(__file__).with_name("typing.gif"),
        save_all=True,
        append_images=rest,
        duration=[*pauses, MILLISECONDS_AT_THE_END],
        loop=0,
    )


if __name__ == "__main__":
    main()

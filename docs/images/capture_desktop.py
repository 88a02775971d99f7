"""Makes desktop.png, a screenshot of a GTK window and IBus's panel on a virtual screen.

Run `python -m docs.images.capture_desktop` in the checkout. It needs Pillow, a Chinese font, and
the packages that the tests of the IBus engine need.
"""

import time
from pathlib import Path

from PIL import Image, ImageChops, ImageGrab

from benchmarks.private_ibus.desktop import Desktop
from benchmarks.private_ibus.window import Window, log_in

FONT = "Sans 15"
SECONDS_TO_DRAW = 2


def capture() -> Image.Image:
    with Desktop() as desktop:
        settings = desktop.home / ".config/gtk-3.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(f"[Settings]\ngtk-font-name={FONT}\ngtk-cursor-blink=false\n")
        desktop.imesys("ibus", "install", "--user")
        log_in(desktop)
        window = Window(desktop, 3, "FREE_FORM", "FREE_FORM")
        window.type("mingtian 9:40kaihui,qingdaishangdiannao")
        window.panel_id()
        time.sleep(SECONDS_TO_DRAW)
        screen = ImageGrab.grab(xdisplay=desktop.environment["DISPLAY"])
    background = Image.new(screen.mode, screen.size, screen.getpixel((0, 0)))
    return screen.crop(ImageChops.difference(screen, background).getbbox())


if __name__ == "__main__":
    capture().quantize(128).save(Path(__file__).with_name("desktop.png"), optimize=True)

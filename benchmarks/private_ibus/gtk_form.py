"""A GTK window of text fields, for the system's Python: `gtk_form.py VERSION PURPOSE...`.

After each change it prints a line of JSON: the fields' texts, the preedit, the focused field, and
whether any text is selected.
"""

import json
import sys

import gi

version, *purposes = sys.argv[1:]
gi.require_version("Gtk", f"{version}.0")
from gi.repository import GLib, Gtk  # noqa: E402

state = {"texts": [""] * len(purposes), "preedit": "", "focus": None}


def report(**changes: object) -> None:
    state.update(changes, texts=[entry.get_text() for entry in entries])
    state["is_selected"] = any(entry.get_selection_bounds() for entry in entries)
    print(json.dumps(state), flush=True)


def report_focus(widget: Gtk.Widget, _: object, place: int) -> None:
    if widget.has_focus():
        report(focus=place)


Gtk.init()
Gtk.Settings.get_default().props.gtk_entry_select_on_focus = False
window = Gtk.Window(title="imesys", default_width=920)
margins = {f"margin_{side}": 16 for side in ("top", "bottom", "start", "end")}
box = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=16, **margins)
entries = [Gtk.Entry(input_purpose=getattr(Gtk.InputPurpose, name)) for name in purposes]
for place, entry in enumerate(entries):
    editor = entry if version == "3" else entry.get_delegate()
    editor.connect("changed", lambda _: report())
    editor.connect("notify::selection-bound", lambda *_: report())
    editor.connect("notify::cursor-position", lambda *_: report())
    editor.connect("preedit-changed", lambda _, text: report(preedit=text))
    editor.connect("notify::has-focus", report_focus, place)
    (box.add if version == "3" else box.append)(entry)
if version == "3":
    window.add(box)
    window.show_all()
else:
    window.set_child(box)
window.present()
GLib.MainLoop().run()

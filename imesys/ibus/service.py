"""The process that IBus starts: it makes engines, and carries their calls and signals."""

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from select import select
from typing import Any

from jeepney import (
    DBusAddress,
    HeaderFields,
    Message,
    MessageType,
    message_bus,
    new_error,
    new_method_return,
    new_signal,
)
from jeepney.io.blocking import DBusConnection

from imesys.errors import ImesysError, ModelError
from imesys.ibus import bus
from imesys.ibus.component import BUS_NAME
from imesys.ibus.engine import Engine
from imesys.ime.settings import Settings, load_settings

_ENGINE_INTERFACE = "org.freedesktop.IBus.Engine"
_ENGINE_METHODS: dict[str, Callable[..., bool | None]] = {
    "ProcessKeyEvent": Engine.process_key,
    "SetSurroundingText": Engine.set_surrounding_text,
    "CandidateClicked": Engine.click,
    "PageUp": Engine.previous_page,
    "PageDown": Engine.next_page,
    # Panels send these two for the mouse wheel.
    "CursorUp": Engine.previous_page,
    "CursorDown": Engine.next_page,
    "PropertyActivate": Engine.activate_property,
    "FocusIn": Engine.enter_field,
    "FocusOut": Engine.leave_field,
    "Enable": Engine.enable,
    "Disable": Engine.leave_field,
    "Reset": Engine.reset,
}
_IGNORED_METHODS = ("SetCursorLocation", "SetCapabilities", "PropertyShow", "PropertyHide")


def serve() -> None:
    """Runs until the bus closes."""
    with bus.connect() as connection:
        if not bus.is_offered(connection):
            raise ImesysError("IBus does not offer imesys; `imesys ibus status` says why")
        if bus.ask(connection, message_bus.NameHasOwner(BUS_NAME)):
            raise ImesysError("the engine is running already; IBus starts it when it is chosen")
        with suppress(ConnectionError):
            Service(connection).run()


class Service:
    def __init__(self, connection: DBusConnection) -> None:
        self._connection = connection
        self._engines: dict[str, Engine] = {}
        self._numbers = count(1)
        self._notice = ""
        try:
            self._settings = load_settings()
            self._converter = self._settings.open_converter(None)
        except ModelError:
            raise
        except (ImesysError, OSError) as error:
            self._notice = f"{error}; using the defaults, without learning"
            _log(self._notice)
            self._settings = Settings()
            self._converter = self._settings.open_converter(None)
        # IBus destroys the engine at each change of input source. This keeps the words loaded.
        self._words = self._settings.open_session(self._converter, chinese=True).composition

    def run(self) -> None:
        self._connection.send(message_bus.RequestName(BUS_NAME))
        with self._words:
            is_loading = True
            while True:
                try:
                    message = self._connection.receive(timeout=0)
                except TimeoutError:
                    if not (is_loading := is_loading and self._words.warm_up()):
                        self._wait()
                else:
                    if message.header.message_type is MessageType.method_call:
                        self._send(self._answer(message))

    def _wait(self) -> None:
        """Sleeps until a call comes, or until it is time to look for a reordered page."""
        patiences = [engine.session.patience for engine in self._engines.values()]
        timeout = min((seconds for seconds in patiences if seconds is not None), default=None)
        if not select([self._connection.sock], [], [], timeout)[0]:
            for engine in self._engines.values():
                _guarded(engine, Engine.poll)
            self._send()

    def _answer(self, call: Message) -> Message:
        fields = call.header.fields
        method, path = fields[HeaderFields.member], fields[HeaderFields.path]
        engine = self._engines.get(path)
        if engine and method in _ENGINE_METHODS:
            is_used = _guarded(engine, _ENGINE_METHODS[method], *call.body)
            if method == "ProcessKeyEvent":
                return new_method_return(call, "b", (bool(is_used),))
        elif engine and method == "Set" and call.body[1] == "ContentType":
            _guarded(engine, Engine.set_content_type, *call.body[2][1])
        elif engine and method == "Destroy":
            self._engines.pop(path).session.composition.close()
        elif method == "CreateEngine":
            return new_method_return(call, "o", (self._create_engine(),))
        elif method == "GetAll":
            return new_method_return(call, "a{sv}", ({},))
        elif method == "Get" and call.body[1] in ("FocusId", "ActiveSurroundingText"):
            is_wanted = call.body[1] == "ActiveSurroundingText"
            return new_method_return(call, "v", (("b", is_wanted),))
        elif method not in _IGNORED_METHODS:
            return new_error(call, "org.freedesktop.DBus.Error.UnknownMethod", "s", (method,))
        return new_method_return(call)

    def _create_engine(self) -> str:
        settings = self._settings
        session = settings.open_session(self._converter, chinese=True)
        # The terminal's default keys, Ctrl+Space and F2, are shortcuts of desktop programs.
        session.toggle_keys = settings.keys.get("toggle", ())
        bound = {key for keys in settings.keys.values() for key in keys}
        path = f"/org/freedesktop/IBus/Engine/{next(self._numbers)}"
        # Settings that cannot be read may be ones that turn learning off.
        self._engines[path] = Engine(session, bound, notice=self._notice, learns=not self._notice)
        return path

    def _send(self, *replies: Message) -> None:
        """Signals go first: a program must have a key's text before it hears about the key."""
        messages = []
        for path, engine in self._engines.items():
            emitter = DBusAddress(path, interface=_ENGINE_INTERFACE)
            for name, signature, body in engine.outbox:
                messages.append(new_signal(emitter, name, signature or None, body))
            engine.outbox.clear()
        serials = self._connection.outgoing_serial
        data = [message.serialise(next(serials)) for message in (*messages, *replies)]
        if data:
            self._connection.sock.sendall(b"".join(data))


def _guarded(engine: Engine, method: Callable[..., bool | None], *arguments: Any) -> bool | None:
    """IBus does not restart an engine, so no error may end it."""
    try:
        return method(engine, *arguments)
    except Exception as error:
        # Only the type and the places: an error's own message may quote what was typed.
        frames = traceback.extract_tb(error.__traceback__)
        places = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames]
        _log(f"{type(error).__name__} at {' > '.join(places)}")
        engine.recover(f"imesys: {type(error).__name__} at {places[-1]}")
        return None


def _log(line: str) -> None:
    with suppress(OSError):  # the terminal that started the daemon may be gone
        print(f"imesys: {line}", file=sys.stderr, flush=True)

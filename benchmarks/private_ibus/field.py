"""A text field without a screen, which speaks to the daemon as a toolkit does."""

from collections import deque
from typing import Any

from jeepney import (
    DBusAddress,
    HeaderFields,
    MatchRule,
    Message,
    Properties,
    message_bus,
    new_method_call,
    new_signal,
)
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from benchmarks.private_ibus.desktop import PATIENCE, Desktop

RELEASE = 1 << 30

_IBUS = "org.freedesktop.IBus"
_DAEMON = DBusAddress("/org/freedesktop/IBus", _IBUS, _IBUS)
_PANEL = DBusAddress("/org/freedesktop/IBus/Panel", interface=f"{_IBUS}.Panel")
# Preedit, auxiliary text, lookup table, focus, properties and surrounding text.
_ALL_CAPABILITIES = 0b111111


class Field:
    """What a program and a panel would have after the same keys. It takes the focus."""

    def __init__(self, desktop: Desktop, engine: str | None = "imesys") -> None:
        """Choosing an `engine` makes a new one. With None, the last field's engine goes on."""
        self.connection = open_dbus_connection(desktop.address, auth_timeout=PATIENCE)
        desktop.cleanup.enter_context(self.connection)
        self._signals: deque[Message] = deque()
        self.connection.filter(MatchRule(type="signal"), queue=self._signals)
        #: The last arguments of each signal.
        self.last: dict[str, tuple[Any, ...]] = {}
        self.text = self.preedit = self.remark = self.mode = ""
        self.candidates: list[str] = []
        (path,) = self.ask_daemon("CreateInputContext", "s", "field")
        self._context = DBusAddress(path, _IBUS, f"{_IBUS}.InputContext")
        self.call("SetCapabilities", "u", _ALL_CAPABILITIES)
        self.call("FocusIn")
        if engine:
            self.choose(engine)
        self.settle()

    def ask_daemon(self, method: str, signature: str | None = None, *body: object) -> Any:
        return self.send(new_method_call(_DAEMON, method, signature, body))

    def call(self, method: str, signature: str | None = None, *body: object) -> Any:
        return self.send(new_method_call(self._context, method, signature, body))

    def choose(self, engine: str) -> None:
        self.ask_daemon("SetGlobalEngine", "s", engine)
        self.settle()

    def has_owner(self, name: str) -> bool:
        return bool(self.send(message_bus.NameHasOwner(name))[0])

    def set_content_type(self, purpose: int, hints: int = 0) -> None:
        self.send(Properties(self._context).set("ContentType", "(uu)", (purpose, hints)))

    def report(self, text: str, cursor: int, anchor: int | None = None) -> None:
        """Gives the text around the cursor."""
        attributes = "(sa{sv}av)", ("IBusAttrList", {}, [])
        value = "(sa{sv}sv)", ("IBusText", {}, text, attributes)
        self.call("SetSurroundingText", "vuu", value, cursor, cursor if anchor is None else anchor)

    def key_event(self, keysym: int, state: int = 0) -> Message:
        return new_method_call(self._context, "ProcessKeyEvent", "uuu", (keysym, 0, state))

    def press(self, keysym: int, state: int = 0) -> bool:
        """Whether the engine used the key."""
        return bool(self.send(self.key_event(keysym, state))[0])

    def type(self, keys: str) -> str:
        for key in keys:
            if not self.press(ord(key)):
                self.text += key
        return self.text

    def settle(self) -> None:
        """Waits until the engine has dealt with all that went before: it answers in order."""
        self.press(0, RELEASE)

    def send(self, call: Message) -> Any:
        reply = unwrap_msg(self.connection.send_and_get_reply(call, timeout=PATIENCE))
        while self._signals:
            self._take(self._signals.popleft())
        return reply

    def _take(self, message: Message) -> None:
        name, body = message.header.fields[HeaderFields.member], message.body
        self.last[name] = body
        if name == "CommitText":
            self.text += _string(body[0])
        elif name == "UpdatePreeditText":
            self.preedit = _string(body[0]) if body[2] else ""
        elif name == "UpdateAuxiliaryText":
            self.remark = _string(body[0]) if body[1] else ""
        elif name == "UpdateLookupTable":
            _, _, page_size, *_, items, _ = body[0][1]
            self.candidates = [_string(item) for item in items[:page_size]] if body[1] else []
        elif name == "HideLookupTable":
            self.candidates = []
        elif name == "UpdateProperty":
            self.mode = _string(body[0][1][-1])
        elif name == "RegisterProperties" and (properties := body[0][1][2]):
            self.mode = _string(properties[0][1][-1])


class Panel:
    """Stands in for the candidate window, so as to click in it."""

    def __init__(self, field: Field) -> None:
        self._field = field
        field.send(message_bus.RequestName(_PANEL.interface))

    def emit(self, name: str, signature: str | None = None, *body: object) -> None:
        self._field.connection.send(new_signal(_PANEL, name, signature, body))
        self._field.settle()


def _string(text: tuple[str, Any]) -> str:
    return str(text[1][2])

"""Finds IBus's own message bus, and asks its daemon questions."""

from typing import Any

from jeepney import DBusAddress, new_method_call
from jeepney.io.blocking import DBusConnection, open_dbus_connection
from jeepney.wrappers import unwrap_msg

from imesys.errors import ImesysError
from imesys.ibus.component import ENGINE_NAME, run_ibus

_DAEMON = DBusAddress("/org/freedesktop/IBus", "org.freedesktop.IBus", "org.freedesktop.IBus")
_SECONDS_TO_ANSWER = 30


def connect() -> DBusConnection:
    # Where the address is kept depends on the display and on the build, which `ibus` knows.
    address = run_ibus("address").strip()
    try:
        return open_dbus_connection(address, auth_timeout=_SECONDS_TO_ANSWER)
    except (OSError, ValueError, RuntimeError):  # without a daemon, the address is "(null)"
        raise ImesysError(
            "IBus is not running for this user and display; choose it as the desktop's "
            "input method, or run `ibus-daemon -drx`"
        ) from None


def ask(connection: DBusConnection, call: Any) -> Any:
    """The first value of the reply. Any other message that comes meanwhile is dropped."""
    return unwrap_msg(connection.send_and_get_reply(call, timeout=_SECONDS_TO_ANSWER))[0]


def is_offered(connection: DBusConnection) -> bool:
    """Whether the daemon read our component file when it started."""
    return bool(
        ask(connection, new_method_call(_DAEMON, "GetEnginesByNames", "as", ([ENGINE_NAME],)))
    )

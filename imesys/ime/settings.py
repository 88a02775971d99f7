"""The user's settings: one TOML file, which flags override."""

from __future__ import annotations

import dataclasses
import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from imesys.conversion.traditional import REGIONS
from imesys.errors import InputError
from imesys.ime.bindings import DEFAULT_BINDINGS, DIGITS, check_key
from imesys.ime.punctuation import MarkMap, check_marks
from imesys.ime.sources import SOURCE_NAMES
from imesys.pinyin.fuzzy import parse_pairs
from imesys.pinyin.schemes import SCHEMES
from imesys.text.reading import read_lines
from imesys.userdata.folders import settings_path

if TYPE_CHECKING:
    from imesys.conversion.converter import Converter
    from imesys.ime.session import Session

VERSION = 1

KeyCheck = Callable[[str], None]

_LARGEST_FILE = 16 << 10
# A desktop often takes the first. No shell or common editor needs the second.
_TOGGLE_KEYS = ("ctrl+space", "f2")


@dataclasses.dataclass(frozen=True)
class Settings:
    scheme: str = "pinyin"
    fuzzy: Sequence[str] = ()
    strict: bool = False
    traditional: bool = False
    page_size: int = 7
    punctuation: bool = True
    ascii_in_numbers: bool = True
    learning: bool = True
    suggestions: bool = False
    escape_to_english: bool = True
    keys: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    neural: bool = False
    #: A name on Hugging Face or a folder, used when `neural` is on. Empty is the default model.
    neural_model: str = ""
    region: str = REGIONS[0]
    symbols: bool = True
    dates: bool = True
    numerals: bool = True
    english: bool = True
    components: bool = True
    identifiers: bool = True
    learn_latin_words: bool = True
    insert_to_chinese: bool = True
    marks: MarkMap = dataclasses.field(default_factory=dict)

    @property
    def toggle_keys(self) -> Sequence[str]:
        return self.keys.get("toggle", _TOGGLE_KEYS)

    def open_converter(self, model: str | None) -> Converter:
        # `imesys init` reads the settings at the start of every shell, and needs no engine.
        from imesys.conversion.converter import Converter

        return Converter(
            model=model,
            scheme=self.scheme,
            fuzzy=self.fuzzy,
            strict=self.strict,
            region=self.region if self.traditional else None,
        )

    def open_session(
        self,
        converter: Converter,
        *,
        chinese: bool,
        fits: Callable[[str, Sequence[str]], bool] | None = None,
    ) -> Session:
        """Sessions on one converter share the user's words."""
        from imesys.ime.composition import Composition
        from imesys.ime.session import Session

        composition = Composition(
            converter,
            history=True,
            learning=self.learning,
            page_size=self.page_size,
            punctuation=self.punctuation,
            ascii_in_numbers=self.ascii_in_numbers,
            suggestions=self.suggestions,
            bindings={action: keys for action, keys in self.keys.items() if action != "toggle"},
            fits=fits,
            lazy=True,
            sources=[name for name in SOURCE_NAMES if getattr(self, name)],
            marks=self.marks,
            identifiers=self.identifiers,
            learn_latin_words=self.learn_latin_words,
        )
        opinion = None
        if self.neural:
            from imesys.ime.second_opinion import SecondOpinion

            opinion = SecondOpinion(converter, self.neural_model)
        return Session(composition, self.toggle_keys, chinese=chinese, opinion=opinion)


NAMES = tuple(field.name for field in dataclasses.fields(Settings))
ACTIONS = ("toggle", *DEFAULT_BINDINGS)


def load_settings(
    flags: Mapping[str, Any] | None = None, check_own_key: KeyCheck = lambda key: None
) -> Settings:
    """The file's settings, if there is a file, under the flags that are not None.

    With `check_own_key`, a front end raises InputError for a key that cannot reach it.
    """
    path = settings_path()
    try:
        values = _check(_read(path), check_own_key)
    except InputError as error:
        named = str(error).startswith(str(path))
        raise InputError(str(error) if named else f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:  # an endless number is no TOMLDecodeError
        raise InputError(f"{path}: is not valid TOML: {error}") from None
    given = {name: value for name, value in (flags or {}).items() if value is not None}
    given = _check(given, check_own_key)
    if "region" in given:
        given.setdefault("traditional", True)
    tables = {name: values.get(name, {}) | given.get(name, {}) for name in ("keys", "marks")}
    return Settings(**(values | given | tables))


def _read(path: Path) -> dict[str, Any]:
    try:
        if not path.exists():
            return {}
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(f"is over {_LARGEST_FILE >> 10} KB, too large to be settings")
        try:
            values = tomllib.loads("\n".join(read_lines(path)))
        except InputError:  # a comment's encoding does not matter, but that of a mark does
            values = tomllib.loads("\n".join(read_lines(path, "latin-1")))
            if not repr(values.get("marks")).isascii():
                raise InputError("its marks are in an unknown encoding; save it as UTF-8") from None
    except PermissionError:  # a home that is not ours, as in some containers
        return {}
    version = values.pop("version", VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"version must be the number {VERSION}, not {version!r}")
    if version > VERSION:
        raise InputError(f"version is {version}, but this release reads {VERSION}; upgrade imesys")
    return values


def _check(values: dict[str, Any], check_own_key: KeyCheck) -> dict[str, Any]:
    for name, value in values.items():
        _check_choice("a setting", name, NAMES)
        if name == "scheme":
            _check_choice(name, value, SCHEMES)
        elif name == "region":
            _check_choice(name, value, REGIONS)
        elif name == "marks":
            if not isinstance(value, dict):
                raise InputError('marks must be a table, such as [marks] and then "[" = "「"')
            check_marks(value)
        elif name == "fuzzy":
            values[name] = parse_pairs(_as_list(name, value))
        elif name == "page_size":
            if type(value) is not int or not 1 <= value <= len(DIGITS):
                raise InputError(f"{name} must be from 1 to {len(DIGITS)}, not {value!r}")
        elif name == "neural_model":
            if not (isinstance(value, str) and value.isprintable()):
                raise InputError(f"{name} must be a name or a folder in quotes, not {value!r}")
        elif name == "keys":
            values[name] = _check_keys(value, check_own_key)
        elif not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
    return values


def _check_keys(table: object, check_own_key: KeyCheck) -> dict[str, list[str]]:
    if not isinstance(table, dict):
        raise InputError('keys must be a table, such as [keys] and then toggle = ["f2"]')
    bindings = {}
    for action, value in table.items():
        _check_choice("a name under [keys]", action, ACTIONS)
        bindings[action] = [key.lower() for key in _as_list(f"keys.{action}", value)]
        try:
            for key in bindings[action]:
                check_own_key(check_key(key))
            if action == "toggle":
                _check_toggle(bindings[action])
        except InputError as error:
            raise InputError(f"keys.{action}: {error}") from None
    return bindings


def _check_toggle(keys: Sequence[str]) -> None:
    if not keys or any(len(key) == 1 for key in keys):
        raise InputError('needs a key that types nothing, such as "ctrl+space", "ctrl+]" or "f2"')


def _as_list(name: str, value: object) -> list[str]:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
        raise InputError(f"{name} must be a list of strings, not {value!r}")
    return list(items)


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {value!r}")

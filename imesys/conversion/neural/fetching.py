"""Finds a model's folder. This is the only code in imesys that may download anything."""

from __future__ import annotations

import json
import logging
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from imesys.errors import ImesysError, InputError, ModelError

DEFAULT_MODEL = "google-bert/bert-base-chinese"
INSTALL = "pip install 'imesys[neural]'"

_PACKAGES = ("torch", "transformers", "huggingface_hub")
_CONFIG = "config.json"
_WEIGHTS = "model.safetensors"
_WEIGHTS_INDEX = "model.safetensors.index.json"
_TOKENIZER_FILES = (
    *("tokenizer.json", "vocab.txt", "vocab.json"),
    *("tokenizer.model", "spiece.model", "sentencepiece.bpe.model"),
)
_OTHER_FILES = (
    *(_CONFIG, _WEIGHTS_INDEX, "merges.txt"),
    *("tokenizer_config.json", "special_tokens_map.json", "added_tokens.json"),
)
_SECONDS_FOR_THE_HUB = 15
# The hub answers 401 for a name that does not exist, as it might be a private one.
_NO_SUCH_MODEL = (401, 403, 404)


def find_model(model: str, *, download: bool) -> Path:
    """The folder of `model`: itself, or its place in Hugging Face's cache. Empty is the default.

    A model that is there already causes no request at all.
    """
    if not all(map(find_spec, _PACKAGES)):
        raise ImesysError(f"--neural needs torch and transformers: {INSTALL}")
    model = model or DEFAULT_MODEL
    if (folder := Path(model).expanduser()).is_dir():
        if missing := _missing_from(folder):
            raise ModelError(f"{model}: has no {missing}; give a folder from save_pretrained()")
        return folder
    if cached := _in_cache(model):
        return cached
    if not download:
        flag = "--neural" if model == DEFAULT_MODEL else f"--neural-model {shlex.quote(model)}"
        raise ModelError(f"{model} is not downloaded yet; run: imesys convert {flag} nihao")
    return _download(model)


def first_line(error: Exception) -> str:
    """A library's long message, cut to fit into one of ours."""
    return str(error).strip().partition("\n")[0][:100] or type(error).__name__


def _missing_from(folder: Path) -> str:
    """What a model needs and the folder lacks, as after a download that was cut off."""
    weights = [_WEIGHTS]
    if (index := folder / _WEIGHTS_INDEX).is_file():
        try:
            weights = sorted(set(json.loads(index.read_bytes())["weight_map"].values()))
        except (ValueError, LookupError, TypeError, AttributeError):
            return f"readable {_WEIGHTS_INDEX}"
    for names in ([_CONFIG], *([name] for name in weights), _TOKENIZER_FILES):
        if not any((folder / name).is_file() for name in names):
            return names[0]
    return ""


def _in_cache(name: str) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    try:
        config = try_to_load_from_cache(name, _CONFIG)
    except ValueError:  # no valid name, so a path was meant
        raise InputError(
            f"{name}: no such folder; give a model's folder, or a name such as {DEFAULT_MODEL}"
        ) from None
    folder = Path(config).parent if isinstance(config, str) else None
    return folder if folder and not _missing_from(folder) else None


def _download(name: str) -> Path:
    """Takes no weights but safetensors, and no code. The weights come last, so that a folder
    with them is whole."""
    from huggingface_hub import hf_hub_download, model_info

    with _plain_errors(name):
        info = model_info(name, timeout=_SECONDS_FOR_THE_HUB)
        files = [file.rfilename for file in info.siblings or ()]
        weights = [f for f in files if f.startswith("model") and f.endswith(".safetensors")]
        weights = [_WEIGHTS] if _WEIGHTS in files else [f for f in weights if "/" not in f]
        if not (weights and _CONFIG in files):
            raise ModelError(f"{name}: has no weights in the safetensors format; choose another")
        small = [file for file in files if file in (*_OTHER_FILES, *_TOKENIZER_FILES)]
        paths = [hf_hub_download(name, file) for file in (*small, *weights)]
    folder = Path(paths[-1]).parent
    if missing := _missing_from(folder):
        raise ModelError(f"{name}: has no {missing}; choose another model")
    return folder


@contextmanager
def _plain_errors(name: str) -> Iterator[None]:
    """Turns the hub's failures into one line, without its reports of each retry."""
    logger = logging.getLogger("huggingface_hub")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    except ImesysError:
        raise
    except Exception as error:  # the classes differ with the hub's HTTP library and its version
        if isinstance(error, OSError) and error.errno and error.filename:
            raise ModelError(
                f"{error.filename}: {error.strerror}; set HF_HOME to a folder for the download"
            ) from None
        if getattr(getattr(error, "response", None), "status_code", 0) in _NO_SUCH_MODEL:
            raise ModelError(
                f"{name}: no such folder, and no open model of that name on Hugging Face; "
                "check the spelling"
            ) from None
        raise ModelError(
            f"{name} could not be downloaded ({type(error).__name__}); check the network, "
            "set HF_ENDPOINT to a mirror, or give --neural-model FOLDER"
        ) from None
    finally:
        logger.setLevel(level)

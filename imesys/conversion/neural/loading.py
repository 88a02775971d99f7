"""Opens a language model as a rescorer. It reads safetensors only, and runs no code of a model."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from imesys.conversion.neural.fetching import DEFAULT_MODEL, INSTALL, find_model, first_line
from imesys.conversion.rescoring import Rescorer
from imesys.errors import ImesysError, ModelError

# English models have up to some hundreds of Chinese characters, and Chinese ones thousands.
_FEWEST_CHARACTERS = 1500
_HAN = range(0x4E00, 0x9FA6)
_FROM_DISK_ALONE = {"local_files_only": True, "trust_remote_code": False}


def load_rescorer(model: str, *, download: bool) -> Rescorer:
    """`model` is a folder or a name on Hugging Face. Empty, it is the default model."""
    return _load(find_model(model, download=download).absolute(), model or DEFAULT_MODEL)


@lru_cache(maxsize=1)
def _load(folder: Path, name: str) -> Rescorer:
    try:
        with _quiet():
            return _open(folder, name)
    except (ImesysError, MemoryError):
        raise
    except ImportError as error:
        raise ImesysError(
            f"{name} needs a package that is missing ({first_line(error)}); "
            f"install it, or repair the extra: {INSTALL}"
        ) from None
    except Exception as error:  # each of the libraries has errors of its own for a bad file
        raise ModelError(
            f"{name} cannot be loaded ({first_line(error)}); choose another model, "
            f"or if {folder} is damaged, replace it"
        ) from None


def _open(folder: Path, name: str) -> Rescorer:
    import torch
    import transformers

    from imesys.conversion.neural.quantizing import quantize
    from imesys.conversion.neural.scoring import CausalRescorer, MaskedRescorer

    advice = f"choose a masked or causal model of Chinese, such as {DEFAULT_MODEL}"
    config = transformers.AutoConfig.from_pretrained(folder, **_FROM_DISK_ALONE)
    is_masked = type(config) in transformers.MODEL_FOR_MASKED_LM_MAPPING and not getattr(
        config, "is_decoder", False
    )
    is_causal = type(config) in transformers.MODEL_FOR_CAUSAL_LM_MAPPING
    if getattr(config, "is_encoder_decoder", False) or not (is_masked or is_causal):
        raise ModelError(f"{name} is another kind of model; {advice}")
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **_FROM_DISK_ALONE)
    if not _knows_chinese(tokenizer):
        raise ModelError(f"{name} knows too little Chinese; {advice}")
    # Other architectures may not survive rounding to 8 bits, and none was measured.
    is_bert = config.model_type == "bert"
    kind = transformers.AutoModelForMaskedLM if is_masked else transformers.AutoModelForCausalLM
    network, report = kind.from_pretrained(
        folder,
        use_safetensors=True,
        dtype=torch.float32,
        # A model's own choice could name a kernel to download and run. With "eager" the last
        # digits vary with the batch, and rounding to 8 bits would magnify that.
        attn_implementation="sdpa" if is_bert else "eager",
        output_loading_info=True,
        **_FROM_DISK_ALONE,
    )
    if report["missing_keys"] or (is_masked and tokenizer.mask_token_id is None):
        raise ModelError(f"{name} has no layer that predicts characters; {advice}")
    if is_bert:
        quantize(network)
    return (MaskedRescorer if is_masked else CausalRescorer)(network.eval(), tokenizer)


def _knows_chinese(tokenizer: Any) -> bool:
    """Whether many characters have a token each. In a tiny vocabulary, half of it is enough."""
    rows = tokenizer([chr(code) for code in _HAN], add_special_tokens=False)["input_ids"]
    # Some tokenizers start every text with a token for a space.
    start = rows[-1][:1] if len(rows[-1]) > 1 and tokenizer.decode(rows[-1][:1]) == "" else []
    known = {row[-1] for row in rows if row and row[:-1] in ([], start)}
    return len(known) >= min(_FEWEST_CHARACTERS, len(tokenizer) / 2)


@contextmanager
def _quiet() -> Iterator[None]:
    """Without transformers' bars and reports; the program's own settings return afterwards."""
    from transformers.utils import logging

    verbosity, has_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity(logging.CRITICAL)
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if has_bars:
            logging.enable_progress_bar()

"""A network reorders the page in both terminal front ends, with no further key."""

import time

import pytest

import imesys

KEYS = "tashiwodepengyou"


@pytest.fixture(scope="module")
def choice():
    """The runner-up, which differs from the best sentence in its pronoun."""
    return imesys.candidates(KEYS, 2)[1].text


@pytest.fixture(scope="module")
def model(tmp_path_factory, choice):
    """A masked model that expects that pronoun everywhere."""
    torch = pytest.importorskip("torch")
    transformers = pytest.importorskip("transformers")
    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *"他她它是我的朋友"]
    sizes = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 1}
    config = transformers.BertConfig(vocab_size=len(tokens), intermediate_size=8, **sizes)
    network = transformers.BertForMaskedLM(config)
    with torch.no_grad():
        network.get_output_embeddings().bias[tokens.index(choice[0])] = 50
    folder = tmp_path_factory.mktemp("masked")
    network.save_pretrained(folder)
    vocabulary = {token: number for number, token in enumerate(tokens)}
    transformers.BertTokenizer(vocab=vocabulary).save_pretrained(folder)
    return folder


def type_until_reordered(terminal, choice):
    """The network takes a while to load, and on a busy machine an answer may come too late."""
    terminal.type(KEYS)
    deadline = time.monotonic() + 240
    while time.sleep(0.5) or f"1 {choice}" not in "".join(terminal.rows()):
        assert time.monotonic() < deadline, terminal.rows()
        terminal.type("\x7f" + KEYS[-1])


def test_the_editor(terminal, model, choice):
    terminal.enter(f"imesys type --neural-model {model} > out")
    terminal.see("Enter: done")
    type_until_reordered(terminal, choice)
    terminal.type(" \r")
    terminal.see_file("out", f"{choice}\n")


def test_the_wrapper_with_the_settings_file(terminal, model, choice, home):
    (home / "settings.toml").write_text(f"neural = true\nneural_model = '{model}'\n")
    terminal.enter("imesys run -- sh -c 'cat > out'")
    terminal.see("EN")
    terminal.press("F2")
    type_until_reordered(terminal, choice)
    terminal.type(" \r")
    terminal.see_file("out", f"{choice}\n")

"""These tests need the `neural` extra, and are skipped without it."""

import pytest

CHARACTERS = "。，他她它是我的朋友同学妹哥有一个你好"


@pytest.fixture(scope="session", autouse=True)
def torch():
    pytest.importorskip("transformers")
    return pytest.importorskip("torch")


@pytest.fixture(scope="session")
def new_tokenizer(torch):
    import transformers

    def new(words=CHARACTERS):
        tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *words]
        return transformers.BertTokenizer(vocab={token: at for at, token in enumerate(tokens)})

    return new


@pytest.fixture(scope="session")
def causal_model(tmp_path_factory, torch, new_tokenizer):
    """The folder of a tiny GPT-2 that has learned its pronouns the wrong way round."""
    import transformers

    tokenizer = new_tokenizer()
    lines = ["我有一个妹妹，他是我的朋友。", "我有一个哥哥，她是我的朋友。"]
    rows = torch.tensor([tokenizer.encode(line)[:-1] for line in lines])
    torch.manual_seed(0)
    network = transformers.GPT2LMHeadModel(
        transformers.GPT2Config(
            vocab_size=len(tokenizer), n_positions=64, n_embd=32, n_layer=1, n_head=2
        )
    ).eval()
    optimizer = torch.optim.Adam(network.parameters(), lr=0.01)
    for _ in range(200):
        optimizer.zero_grad()
        network(rows, labels=rows).loss.backward()
        optimizer.step()
    folder = tmp_path_factory.mktemp("causal")
    network.save_pretrained(folder)
    tokenizer.save_pretrained(folder)
    return folder

"""Real networks: the default model, which these tests download, and tiny ones that they make."""

import json
import pickle
import shutil
import time

import pytest

import imesys
from imesys.conversion.neural.background import BackgroundRescorer
from imesys.conversion.neural.loading import load_rescorer
from imesys.conversion.rescoring import Question

KEYS = "tashiwodepengyou"


def test_the_default_model_reads_further_back_than_an_n_gram():
    converter = imesys.Converter(neural=True)
    for person, pronoun in (("姐姐", "她"), ("哥哥", "他")):
        context = f"我的{person}去年从上海的一所大学毕业以后，"
        assert converter.convert("tazaiyinhanggongzuo", context) == f"{pronoun}在银行工作"


def test_the_default_model_in_8_bits_agrees_with_the_plain_one(torch):
    import transformers

    from imesys.conversion.neural.fetching import find_model

    folder = find_model("", download=True)
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    network = transformers.AutoModelForMaskedLM.from_pretrained(folder)

    def log_prob(masked, character):
        row = tokenizer.encode(masked.replace("_", "[MASK]"))
        with torch.no_grad():
            logits = network(torch.tensor([row])).logits[0, row.index(tokenizer.mask_token_id)]
        return logits.log_softmax(0)[tokenizer.convert_tokens_to_ids(character)].item()

    def score(word):
        return log_prob("暑假参加社会__活动。", word[0]) + log_prob(
            f"暑假参加社会{word[0]}_活动。", word[1]
        )

    question = Question("暑假", ("参加社会时间活动", "参加社会实践活动"))
    ((first, gain),) = load_rescorer("", download=True).gains([question])
    assert first == 0
    assert gain == pytest.approx(score("实践") - score("时间"), abs=1.5)
    assert gain > 3


def test_a_gain_does_not_depend_on_the_rest_of_the_batch():
    questions = [
        Question("", ("他在看书", "她在看书")),
        Question("", ("再见一面", "在见一面", "再建一面")),
        Question("Ｗ\udcff[MASK]\n", ("他来了", "她来了"), "\n"),
    ]
    rescorer = load_rescorer("", download=True)
    for question, together in zip(questions, rescorer.gains(questions), strict=True):
        assert rescorer.gains([question])[0] == pytest.approx(together, abs=1e-3)
        assert all(together[1:])


def test_a_causal_model_chooses_by_what_it_was_taught(causal_model):
    converter = imesys.Converter(neural=causal_model)
    assert converter.convert(KEYS, "我有一个妹妹，") == "他是我的朋友"
    assert converter.convert(KEYS, "我有一个哥哥，") == "她是我的朋友"
    assert pickle.loads(pickle.dumps(converter)).convert(KEYS, "我有一个妹妹，") == "他是我的朋友"


def test_a_causal_gain_is_the_difference_of_two_sentences_log_probabilities(causal_model, torch):
    import transformers

    tokenizer = transformers.AutoTokenizer.from_pretrained(causal_model)
    network = transformers.AutoModelForCausalLM.from_pretrained(causal_model)

    def log_prob(text):
        row = torch.tensor([tokenizer.encode(f"你好，{text}。")[:-1]])
        return -network(row, labels=row).loss.item() * (row.shape[1] - 1)

    texts = "他是同学", "她是同学", "祂是同学"
    (gains,) = load_rescorer(str(causal_model), download=False).gains([Question("你好，", texts)])
    assert gains[1] == pytest.approx(log_prob(texts[1]) - log_prob(texts[0]), abs=1e-3)
    assert gains[2] == 0  # no opinion on a character that it lacks


def test_convert_and_its_library_agree(cli, causal_model):
    lines = [f"我有一个妹妹，{KEYS}", "", "nihao", f"我有一个哥哥，{KEYS}"] * 20
    done = cli("convert", "--neural-model", causal_model, "-j", 2, input="\n".join(lines))
    assert done.stderr == ""
    assert done.stdout.splitlines() == list(
        map(imesys.Converter(neural=causal_model).convert, lines)
    )


def test_the_background_process_drops_outdated_work_and_gives_the_same_gains():
    in_process = load_rescorer("", download=True)
    rescorer = BackgroundRescorer("")
    rescorer.start()

    def wait_for(result):
        deadline = time.monotonic() + 240
        while not result():
            assert time.monotonic() < deadline and not rescorer.take_notice()
            time.sleep(0.05)
        return result()

    laborious = Question("", ("他" * 100, "她" * 100))  # 200 long rows: many seconds of work
    question = Question("我有一个妹妹，", ("他是我的朋友", "她是我的朋友"))
    wait_for(lambda: rescorer.is_ready)
    rescorer.gains(laborious)
    gains = wait_for(lambda: rescorer.gains(question))
    assert gains == pytest.approx(in_process.gains([question])[0], abs=1e-3)
    assert rescorer.gains(laborious) is None
    rescorer.forget()
    assert rescorer.gains(question) is None


@pytest.fixture
def folder(causal_model, tmp_path):
    """A copy of the tiny model, to spoil."""
    return shutil.copytree(causal_model, tmp_path / "model")


def refusal(folder):
    with pytest.raises(imesys.ModelError) as caught:
        imesys.Converter(neural=folder)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_a_model_without_chinese_is_refused(folder, new_tokenizer):
    new_tokenizer([*"abcdefghijklmnopqrstuvwxyz", *"的一我"]).save_pretrained(folder)
    assert "too little Chinese" in refusal(folder)


def test_another_models_tokenizer_is_no_crash(folder, new_tokenizer):
    new_tokenizer([*map(chr, range(0x9000, 0x9100)), *"他她"]).save_pretrained(folder)
    with pytest.raises(imesys.ModelError, match="choose another"):
        imesys.Converter(neural=folder).convert(KEYS)


def test_pickled_weights_are_refused(folder):
    (folder / "model.safetensors").rename(folder / "pytorch_model.bin")
    assert "safetensors" in refusal(folder)


def test_cut_weights_are_refused(folder):
    weights = folder / "model.safetensors"
    weights.write_bytes(weights.read_bytes()[:1000])
    assert "damaged" in refusal(folder)


def test_a_models_own_code_is_not_run(folder):
    (folder / "own.py").write_text(f"open({str(folder / 'ran')!r}, 'w')\n")
    config = {"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}
    (folder / "config.json").write_text(json.dumps(config))
    assert "choose another" in refusal(folder)
    assert not (folder / "ran").exists()


def test_a_model_that_predicts_no_characters_is_refused(tmp_path, new_tokenizer):
    import transformers

    tokenizer = new_tokenizer()
    sizes = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 1}
    config = transformers.BertConfig(vocab_size=len(tokenizer), intermediate_size=8, **sizes)
    transformers.BertModel(config).save_pretrained(tmp_path)
    tokenizer.save_pretrained(tmp_path)
    assert "no layer that predicts" in refusal(tmp_path)

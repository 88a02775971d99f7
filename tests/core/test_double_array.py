from hypothesis import given, strategies as st

from imesys.core._double_array import build

keys = st.text("\0\1ab的了\ufffd", min_size=1, max_size=5)


@given(st.lists(keys, unique=True, max_size=40), st.lists(keys, max_size=20))
def test_the_trie_holds_its_keys_and_their_prefixes_alone(held, others):
    trie, nodes = build(held)
    assert [trie.find(key) for key in held] == list(nodes)
    assert len({0, *nodes}) == len(held) + 1
    prefixes = {key[:end] for key in held for end in range(2, len(key))}
    assert all(bool(trie.find(key)) == (key in held or key in prefixes) for key in others)

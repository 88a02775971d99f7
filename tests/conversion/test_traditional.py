import pickle

import pytest

import imesys

pytest.importorskip("opencc")


def test_each_region_writes_its_own_forms():
    keys = "weishenme,chifan,limian"
    assert imesys.Converter(traditional=True).convert(keys) == "為什麼,吃飯,裡面"
    hong_kong = pickle.loads(pickle.dumps(imesys.Converter(region="hk")))
    assert hong_kong.convert(keys) == "為什麼,吃飯,裏面"


def test_an_unknown_region_is_named():
    with pytest.raises(imesys.InputError, match="unknown region 'sg'; choose from tw, hk"):
        imesys.Converter(region="sg")

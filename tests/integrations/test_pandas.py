import pandas as pd
import pytest

from chartagger import ChartaggerError
from chartagger.integrations.pandas import tag


@pytest.mark.parametrize(("dtype", "missing"), [(object, None), ("string", pd.NA), (None, None)])
def test_missing_values_stay_missing_and_the_index_is_kept(tagger, dtype, missing):
    texts = pd.Series(["في بيتهم", missing, "", "لا"], index=[7, 7, 3, 1], dtype=dtype, name="t")
    segments = tag(texts, tagger, field="segments")
    assert segments.tolist() == ["في بيت+هم", None, "", "لا"]
    assert (segments.index.tolist(), segments.name) == ([7, 7, 3, 1], "t")


def test_documents_by_default_and_numbers_as_text():
    first, second, third = tag(pd.Series(["نعم. لا.", float("nan"), 2024.0]))
    assert (len(first.sentences), second, third.text) == (2, None, "2024")


def test_mistakes(tagger):
    frame = pd.DataFrame({"text": ["لا", ["نعم"]]})
    with pytest.raises(TypeError, match="one column"):
        tag(frame, tagger)
    with pytest.raises(ChartaggerError, match="did you mean 'tags'"):
        tag(frame["text"], tagger, field="tag")
    with pytest.raises(ChartaggerError, match="row 1: the column holds a list"):
        tag(frame["text"], tagger)

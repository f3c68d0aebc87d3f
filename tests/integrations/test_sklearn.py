import pickle

import joblib
import pytest
from sklearn.base import clone
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline

import chartagger
from chartagger.integrations.sklearn import analyzer

TEXT = "وصل الطلاب إلى مدرستهم في Paris."


@pytest.mark.parametrize(
    ("by", "content_only", "expected"),
    [
        ("lemma", False, "وصل طالب إلى مدرسة في paris"),
        ("root", True, "وصل طلب درس paris"),
        ("stem", True, "وصل طلاب مدرسة paris"),
    ],
)
def test_terms(by, content_only, expected):
    assert analyzer(by, content_only=content_only)(TEXT) == expected.split()


def test_a_pickle_holds_only_a_shipped_models_name(tmp_path):
    fitted = clone(CountVectorizer(analyzer=analyzer())).fit([TEXT])
    joblib.dump(fitted, tmp_path / "saved")
    assert (tmp_path / "saved").stat().st_size < 5_000
    assert joblib.load(tmp_path / "saved").transform(["للطالب"]).sum() == 1


def test_a_pickle_outlives_a_model_file(tagger, tmp_path):
    tagger.save(tmp_path / "mine.model")
    saved = pickle.dumps(analyzer(model=tmp_path / "mine.model"))
    (tmp_path / "mine.model").unlink()
    assert pickle.loads(saved)("للطلاب") == ["طالب"]


def test_a_grid_search_in_two_processes():
    texts, labels = ["وصل الطالب", "وصل الطلاب", "هذه مدرسة", "هذه المدارس"], [0, 0, 1, 1]
    grid = {"countvectorizer__analyzer": [analyzer("lemma"), analyzer("root")]}
    search = GridSearchCV(make_pipeline(CountVectorizer(), MultinomialNB()), grid, cv=2, n_jobs=2)
    assert search.fit(texts, labels).predict(["لطلابهم", "بمدرستهم"]).tolist() == [0, 1]


def test_bad_arguments_fail_at_once(inline):
    custom_tagger = chartagger.train(inline("في/حرف بيت/اسم"), kind="frequent")
    for keywords, message in [
        ({"by": "lemmas"}, "did you mean 'lemma'"),
        ({"model": "mas"}, "unknown model"),
        ({"model": custom_tagger, "content_only": True}, "content words"),
    ]:
        with pytest.raises(chartagger.ChartaggerError, match=message):
            analyzer(**keywords)

import pytest
from strategies import tags

import chartagger
from chartagger.models.rules.rulebook import Piece, Rulebook

RULES = """
[sets]
and: و ف
[lexicon]
stop: P {and}?في
  لم
clitic: P +ه
[morphology]
article: N {and}?ال*
pattern: N م..و.
imperfect: V ي...
[syntax]
jussive: V * after لم
subject: N * after <V>
[grammar]
clause: N P N
"""


def fire(text):
    pieces = [
        Piece(piece, index == 0, index == word.count("+"))
        for word in text.split()
        for index, piece in enumerate(word.split("+"))
    ]
    return [
        firing and f"{firing.rule}={firing.tag}"
        for firing in Rulebook(RULES.splitlines(), "rules").apply(pieces)
    ]


def test_the_analysers_take_their_turns():
    assert fire("وفي مكتوب") == ["lexicon:stop=P", "morphology:pattern=N"]
    assert fire("لم نر قمرا") == ["lexicon:stop=P", "syntax:jussive=V", "syntax:subject=N"]
    assert fire("والبيت في جبل") == ["morphology:article=N", "lexicon:stop=P", "grammar:clause=N"]
    assert fire("ه قلم+ه") == [None, None, "lexicon:clitic=P"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[lexicon]\nrule N", "expected `name"),
        ("\n[words]", "one of the sections"),
        ("[syntax]\na: N {b}", "no set"),
        ("[syntax]\na: N * after", "expected a pattern"),
    ],
)
def test_a_bad_rule_file(corpus, file, text, cause):
    with pytest.raises(chartagger.ChartaggerError, match=f"line 2: .*{cause}"):
        chartagger.train(corpus, kind="rules", rules=file(text))


CORPUS = "يكتب/V الولد/N في/P دفتر/N\nفي/P يثرب/N\nفي/P يثرب/N\nقام/V الرجل/N\nيلعب/V الطفل/N\n"


def test_a_rule_tagger_says_which_rule_fired_or_that_none_did(inline, file):
    tagger = chartagger.train(inline(CORPUS), kind="rules", rules=file(RULES))
    sentence = tagger.tag("قام يثرب").sentences[0]
    assert tagger.explain(sentence) == [None, "morphology:imperfect"]
    assert tags(sentence) == [["N"], ["V"]]


def test_the_hybrid_hands_over_what_rules_miss_or_got_wrong_in_training(inline, file):
    tagger = chartagger.train(inline(CORPUS), kind="hybrid", rules=file(RULES))
    sentence = tagger.tag("قام يثرب يرسم").sentences[0]
    assert tagger.explain(sentence) == [None, None, "morphology:imperfect"]
    assert tags(sentence) == [["V"], ["N"], ["V"]]


def test_rules_take_on_the_corpus_tags(trained):
    assert tags(trained("rules").tag("يذهبون إلى الحديقة")) == [["VERB"], ["ADP"], ["NOUN"]]


def test_other_kinds_have_no_rules(tagger):
    with pytest.raises(chartagger.ChartaggerError, match="no rules"):
        tagger.explain(tagger.tag("نص").sentences[0])

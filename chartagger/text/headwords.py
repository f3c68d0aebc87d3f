"""From a lemma as a dictionary writes it to the lemma without diacritics."""

from __future__ import annotations

import re
import unicodedata

_DIACRITICS = re.compile("[\u0610-\u061a\u0640\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06ed]")


def lemma_of(headword: str) -> str:
    """The headword without its Arabic diacritics. Other scripts need theirs to tell words apart."""
    if not _DIACRITICS.search(headword):
        return headword.replace("ٱ", "ا")
    # Composed first, so that a hamza that was typed as a mark stays on its letter.
    bare = _DIACRITICS.sub("", unicodedata.normalize("NFC", headword))
    return bare.replace("ٱ", "ا") or headword

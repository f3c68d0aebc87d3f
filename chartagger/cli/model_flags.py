"""Loading the model of a command that tags raw text, as its flags ask."""

from __future__ import annotations

import argparse
from typing import Any

from chartagger.pipeline.loading import load_pipeline
from chartagger.pipeline.runner import Pipeline


def load_model(options: argparse.Namespace, **settings: Any) -> Pipeline:
    """Load with the flags that all such commands have, and further keywords of `load_pipeline`."""
    return load_pipeline(
        options.model,
        lexicon=options.lexicon,
        dictionary=options.dictionary,
        hashtags=options.hashtags,
        corrections=options.corrections,
        **settings,
    )

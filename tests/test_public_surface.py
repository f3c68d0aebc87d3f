"""What is listed in public_surface.txt stays for good. New names and flags are added to it."""

import dataclasses
import inspect
from pathlib import Path

import chartagger
from chartagger import cli, formats
from chartagger.ensemble import alignment, combiner, parsers
from chartagger.integrations import dask, spacy
from chartagger.taggers.kinds import KINDS, model_class

# These hold a token's analysis in its inner form. They may change.
INTERNAL = {"parts", "ranked_parts", "from_parts", "from_sentences", "moved_to"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([it.replace(annotation=it.empty) for it in parameters]))


def surface():
    for module in (chartagger, dask, spacy):
        for name in module.__all__:
            item, label = getattr(module, name), f"{module.__name__}.{name}"
            yield label if inspect.isclass(item) else label + signature(item)
            members = (
                {*vars(item), *getattr(item, "__annotations__", ())}
                if inspect.isclass(item)
                else ()
            )
            for member in sorted(
                it for it in members if not it.startswith("_") and it not in INTERNAL
            ):
                value = getattr(item, member, None)
                yield f"{label}.{member}" + (signature(value) if inspect.isfunction(value) else "")
    for command in cli.COMMANDS:
        (commands,) = cli.build_parser(command)._subparsers._group_actions
        for action in commands.choices[command]._actions:
            for flag in action.option_strings or [action.metavar]:
                yield f"chartagger {command} {flag}"
    for kind in KINDS:
        for use in ("Options", "AdaptOptions"):
            yield from (
                f"{kind} {use} {it.name}"
                for it in dataclasses.fields(getattr(model_class(kind), use))
            )
    choices = {
        "kind": KINDS,
        "reads": formats.READABLE,
        "writes": formats.WRITABLE,
        "aligns by": alignment.METHODS,
        "combines by": combiner.METHODS,
        "combines parses by": parsers.METHODS,
    }
    yield from (f"{label} {name}" for label, names in choices.items() for name in names)


def test_the_public_surface_is_the_recorded_one():
    recorded = (
        Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8").splitlines()
    )
    assert sorted(surface()) == sorted(recorded)

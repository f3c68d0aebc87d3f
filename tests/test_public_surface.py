"""What is listed in public_surface.txt stays for good. New names and flags are added to it."""

import ast
import dataclasses
import inspect
from pathlib import Path

import pytest

import chartagger
from chartagger import cli, formats
from chartagger.ensemble import alignment, combiner, parsers
from chartagger.integrations import dask, pandas, sklearn, spacy
from chartagger.models.kinds import KINDS
from chartagger.training.methods import ADAPTING, TRAINING

# These hold a token's analysis in its inner form. They may change.
INTERNAL = {"parts", "ranked_parts", "from_parts", "from_sentences", "moved_to"}
INTERNAL |= {"entity_spans", "known_entity_spans"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(
        inspect.Signature(
            [parameter.replace(annotation=parameter.empty) for parameter in parameters]
        )
    )


def surface():
    for module in (chartagger, dask, pandas, sklearn, spacy):
        for name in module.__all__:
            item, label = getattr(module, name), f"{module.__name__}.{name}"
            yield label if inspect.isclass(item) else label + signature(item)
            members = (
                {*vars(item), *getattr(item, "__annotations__", ())}
                if inspect.isclass(item)
                else ()
            )
            for member in sorted(
                attribute
                for attribute in members
                if not attribute.startswith("_") and attribute not in INTERNAL
            ):
                value = getattr(item, member, None)
                yield f"{label}.{member}" + (signature(value) if inspect.isfunction(value) else "")
    for command in cli.COMMANDS:
        (commands,) = cli.build_parser(command)._subparsers._group_actions
        for action in commands.choices[command]._actions:
            for flag in action.option_strings or [action.metavar]:
                yield f"chartagger {command} {flag}"
    for use, methods in (("Options", TRAINING), ("AdaptOptions", ADAPTING)):
        for kind, method in methods.items():
            yield from (
                f"{kind} {use} {field.name}" for field in dataclasses.fields(method.options)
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


def parameters(line):
    """The positional and the keyword-only (name, default) pairs, and whether it takes `**`."""
    found = ast.parse(f"def f({line.partition('(')[2]}: ...").body[0].args
    defaults = [None] * (len(found.args) - len(found.defaults)) + found.defaults
    positional, keywords = (
        [
            (argument.arg, value and ast.unparse(value))
            for argument, value in zip(*pair, strict=True)
        ]
        for pair in ((found.args, defaults), (found.kwonlyargs, found.kw_defaults))
    )
    return positional, keywords, bool(found.kwarg)


def keeps(recorded, now):
    """Whether every call that suits the recorded signature means the same to today's."""
    (positional, keywords, rest), (positional_now, keywords_now, rest_now) = map(
        parameters, (recorded, now)
    )
    added = [
        parameter
        for parameter in positional_now + keywords_now
        if parameter not in positional + keywords
    ]
    return (
        positional_now[: len(positional)] == positional
        and [parameter for parameter in keywords_now if parameter in keywords] == keywords
        and all(default is not None for _, default in added)
        and rest_now >= rest
    )


def broken(recorded, now):
    """The recorded lines that today's surface no longer honours."""
    by_name = {line.partition("(")[0]: line for line in now}
    found = ((line, by_name.get(line.partition("(")[0])) for line in recorded)
    return [
        old for old, new in found if old != new and not (new and "(" in new and keeps(old, new))
    ]


def test_everything_that_was_released_is_still_offered():
    recorded = Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8")
    assert broken(recorded.splitlines(), surface()) == []


@pytest.mark.parametrize(
    ("now", "allowed"),
    [
        ("f(a, b=1, *, c=2, new=None, d=3, **more)", True),
        ("f(a, b=1, new=0, *, c=2, d=3, **more)", True),
        ("f(a, b=1, *, c=2, d=3, new, **more)", False),
        ("f(a, new=0, b=1, *, c=2, d=3, **more)", False),
        ("f(a, b=1, *, c=2, **more)", False),
        ("f(a, b=1, *, d=3, c=2, **more)", False),
        ("f(b, a=1, *, c=2, d=3, **more)", False),
        ("f(a, b=5, *, c=2, d=3, **more)", False),
        ("f(a, b=1, *, c=2, d=3)", False),
        ("g(a, b=1, *, c=2, d=3, **more)", False),
    ],
)
def test_a_keyword_may_be_added_but_not_removed_or_moved(now, allowed):
    assert (not broken(["f(a, b=1, *, c=2, d=3, **more)"], [now])) == allowed


def test_a_flag_may_be_added_but_not_removed():
    assert broken(["tag --old"], ["tag --old", "tag --new"]) == []
    assert broken(["tag --old"], ["tag --new"]) == ["tag --old"]

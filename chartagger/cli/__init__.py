"""The `chartagger` command.

Each subcommand is the module of its name, with `configure(parser)`, `run(options)` and `EXAMPLES`.
That module's docstring is the text of its `--help`. Read `main` below first, and then `stats.py`
for a short command or `tag.py` for the chief one. `arguments.py`, `inputs.py` and `outputs.py` hold
the flags and checks that the commands share.
"""

from __future__ import annotations

import argparse
import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import chartagger
from chartagger.cli.outputs import file_arguments, protect_inputs
from chartagger.errors import ChartaggerError, missing_library, unknown_name
from chartagger.pipeline.workers import OBJECTS_BETWEEN_COLLECTIONS, ONE_BLAS_THREAD

COMMANDS = {
    "tag": "cut and tag raw text",
    "analyze": "list every dictionary reading of a word",
    "inflect": "conjugate a verb, or decline a noun or an adjective",
    "diacritize": "restore the vowels of raw text",
    "transliterate": "write raw text in Latin letters or in IPA",
    "count": "list lemmas, roots, tags or pairs by frequency",
    "find": "show each use of a lemma, root or tag in context",
    "train": "train a tagger on a treebank",
    "evaluate": "score a model or a system's output against gold",
    "models": "list the models that come with the package",
    "stats": "describe a corpus",
    "convert": "write a corpus in another format",
    "adapt": "fit a model to unlabelled text",
    "align": "line up the segments of several taggers",
    "combine": "make one analysis from several taggers or parsers",
}
_EXAMPLE = 'example:\n  chartagger tag --text "قرأ ولدك الكتاب."'
# What a closed terminal, `kill`, a limit or a job scheduler sends. Windows has only some of them.
_STOP_SIGNALS = (
    "SIGHUP",
    "SIGTERM",
    "SIGQUIT",
    "SIGALRM",
    "SIGUSR1",
    "SIGUSR2",
    "SIGXCPU",
    "SIGBREAK",
)
_RETRY_SECONDS = 0.05


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see `{self.prog} --help`\n")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Accept files after flags, as in `find QUERY --count FILE`.

        Before Python 3.12, argparse leaves such files among the unknown arguments.
        """
        options, rest = super().parse_known_args(args, namespace)
        if self.get_default("files_follow_flags"):
            flags = [word for word in rest if word.startswith("-") and word != "-"]
            options.files, rest = (
                [*options.files, *(word for word in rest if word not in flags)],
                flags,
            )
        return options, rest


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """Build the parser. Only `command`'s module is imported, which keeps start-up short."""
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="chartagger",
        description="Arabic word segmentation, part-of-speech tags, lemmas, roots and vowels.",
        epilog=_EXAMPLE,
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {chartagger.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(
            name, help=summary, formatter_class=layout, allow_abbrev=False
        )
        if name == command:
            module = importlib.import_module(f"{__name__}.{name}")
            subparser.description, subparser.epilog = module.__doc__, f"examples:{module.EXAMPLES}"
            module.configure(subparser)
            subparser.set_defaults(
                run=module.run, file_arguments=file_arguments(subparser._actions)
            )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    # As for grep, the status 1 of `find` says that nothing was found.
    failure = 2 if arguments[0] == "find" else 1
    try:
        if arguments[0] not in COMMANDS and not arguments[0].startswith("-"):
            raise unknown_name("command", arguments[0], COMMANDS)
        options = build_parser(arguments[0]).parse_args(arguments)
        protect_inputs(options)
        status: int | None = options.run(options)
    except ChartaggerError as error:
        print(f"chartagger: {error}", file=sys.stderr)
        return failure
    except ModuleNotFoundError as error:
        print(f"chartagger: {missing_library(str(error.name), 'this command')}", file=sys.stderr)
        return failure
    except MemoryError:
        print("chartagger: out of memory; give it smaller files or fewer workers", file=sys.stderr)
        return failure
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:
        # Python flushes standard output on exit, and would report the failure again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 0
        print(f"chartagger: {error}", file=sys.stderr)
        return failure
    return status or 0


def _unwind_on_signals() -> None:
    """Make each signal to stop unwind like Ctrl-C, so that it leaves no partial file behind."""
    signals = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    # A signal that is ignored stays ignored, since that is how `nohup` keeps a job alive.
    signals = [number for number in signals if signal.getsignal(number) != signal.SIG_IGN]

    def stop(received: int, _: object) -> NoReturn:
        # A closing terminal sends its signal twice, which would cut the cleaning up short.
        for number in signals:
            signal.signal(number, lambda *_: None)
        sys.exit(128 + received)

    def stop_again(unraisable: sys.UnraisableHookArgs) -> None:
        """Raise a stop again if it came during a finaliser, where Python discards exceptions."""
        if not isinstance(error := unraisable.exc_value, SystemExit | KeyboardInterrupt):
            sys.__unraisablehook__(unraisable)
            return

        def raise_again(*_: object) -> NoReturn:
            raise error

        # The timer fires once the finaliser has returned.
        signal.signal(signal.SIGALRM, raise_again)
        signal.setitimer(signal.ITIMER_REAL, _RETRY_SECONDS)

    for number in signals:
        signal.signal(number, stop)
    if hasattr(signal, "setitimer"):
        sys.unraisablehook = stop_again


def start() -> NoReturn:
    """The entry point of the command. Unlike `main`, it changes settings of the whole process."""
    if sys.argv[1:2] in (["tag"], ["count"], ["find"], ["diacritize"], ["transliterate"]):
        # The matrices are too small to gain from threads; --workers uses more cores.
        os.environ.update(ONE_BLAS_THREAD | os.environ)
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    _unwind_on_signals()
    status = main()
    gc.freeze()  # spares the last collection a walk over the model's tables
    sys.exit(status)

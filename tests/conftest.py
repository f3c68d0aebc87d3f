import functools
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

import chartagger
from chartagger import cli
from chartagger.pipeline.workers import ONE_BLAS_THREAD

ROOT = Path(__file__).parents[1]
SENTENCES = ROOT / "scripts" / "everyday" / "train.txt"
QUICK = {"neural": {"epochs": 25, "width": 24, "dropout": 0.1}, "maxent": {"iterations": 40}}

os.environ.update(ONE_BLAS_THREAD)
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("CHARTAGGER_DATA")
    if not folder:
        pytest.skip("needs the public corpora: set CHARTAGGER_DATA")
    return Path(folder)


@pytest.fixture(scope="session")
def corpus_path():
    return SENTENCES


@pytest.fixture(scope="session")
def corpus():
    return chartagger.read(SENTENCES)


@pytest.fixture(scope="session")
def tagger():
    return chartagger.load()


@pytest.fixture(scope="session")
def trained(corpus):
    """A small model of a kind, trained on the project's own sentences."""

    @functools.cache
    def train(kind):
        if kind == "combination":
            members = [train(member) for member in ("hmm", "frequent", "rules")]
            return chartagger.combine_models(members, method="forest", gold=corpus)
        return chartagger.train(corpus, dev=corpus, kind=kind, **QUICK.get(kind, {}))

    return train


@pytest.fixture(scope="session")
def fit():
    """A network trained as a recipe trains one, as a bundle."""
    from chartagger.training.neural import train_neural
    from chartagger.training.workflow import train_on

    def train(corpus, dev=None, init=None, added=None, output=None, **options):
        fit = functools.partial(train_neural.train, added=added)
        return train_on(
            [corpus], [dev or corpus], init=init, output=output, options=options, fit=fit
        )

    return train


@pytest.fixture
def file(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def inline(file):
    """A document from lines in the inline format."""
    return lambda text: chartagger.read(file(text, "inline.txt"), format="inline")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def failure(self):
        """The one line of an orderly failure."""
        assert self.status != 0
        assert "Traceback" not in self.err
        return self.err.splitlines()[-1]


@pytest.fixture
def run(capfd):
    """The command, in this process."""

    def command(*arguments):
        capfd.readouterr()
        try:
            status = cli.main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capfd.readouterr())

    return command


@pytest.fixture(scope="session")
def program():
    return [sys.executable, "-m", "chartagger"]


@pytest.fixture(scope="session")
def python():
    """Python in a process of its own."""

    def command(*arguments, stdin=b"", **variables):
        line = [sys.executable, *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
        done = subprocess.run(line, input=stdin, capture_output=True, env=environment, timeout=200)
        return Outcome(done.returncode, done.stdout.decode(), done.stderr.decode())

    return command

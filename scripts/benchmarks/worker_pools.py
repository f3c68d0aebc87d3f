"""Tries each promise of our worker pool on that pool and on loky, for `libraries.py`.

Every trial runs in a process of its own, which starts from a script like one that a user writes.
"""

from __future__ import annotations

import contextlib
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import Any

from chartagger.errors import ChartaggerError
from chartagger.pipeline.workers import ONE_BLAS_THREAD, look_ahead, map_in_order

Function = Callable[[Any], Any]
Results = Generator[Any, None, None]
Map = Callable[[Function, Iterable[Any]], Results]

_WORKERS = 2
_MANY_ITEMS = 2_000
# A process that is still there this long after its job was stopped counts as left behind.
_PATIENCE_SECONDS = 8
_START_SECONDS = 120
# The script has no `if __name__ == "__main__"`, so a worker that imported it would run it again.
_SCRIPT = """\
import sys
print("the script runs", flush=True)
from scripts.benchmarks.worker_pools import POOLS, TRIALS
print(TRIALS[sys.argv[2]](POOLS[sys.argv[1]]))
"""

_function: Function


def _ours(function: Function, items: Iterable[Any]) -> Results:
    yield from map_in_order(function, items, _WORKERS)


def _plain_loky(function: Function, items: Iterable[Any]) -> Results:
    from loky import ProcessPoolExecutor

    with ProcessPoolExecutor(_WORKERS, env=ONE_BLAS_THREAD) as executor:
        yield from executor.map(function, items)


def _wrapped_loky(function: Function, items: Iterable[Any]) -> Results:
    """What `map_in_order` would become on top of loky."""
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(
        _WORKERS, initializer=_start_worker, initargs=(function, os.getpid()), env=ONE_BLAS_THREAD
    )
    try:
        futures = (executor.submit(_call_function, item) for item in items)
        for future in look_ahead(futures, 3 * _WORKERS):
            yield future.result()
    except BrokenExecutor as error:
        raise ChartaggerError(f"a worker process died: {error}") from None
    finally:
        executor.shutdown(kill_workers=True)


def _start_worker(function: Function, parent: int) -> None:
    """Keep the function, which may hold a whole model, so that it is sent only once."""
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def _call_function(item: object) -> Any:
    return _function(item)


POOLS: dict[str, Map] = {"ours": _ours, "loky": _plain_loky, "loky, wrapped": _wrapped_loky}
# This is the code that loky needs from us, beside `look_ahead` and `read_ahead`, which stay.
WRAPPER = (_wrapped_loky, _start_worker, _exit_with_parent, _call_function)


def _slow_at_first(number: int) -> int:
    time.sleep(0.3 if number == 0 else 0)
    return number


def _process_and_cpu(_: object) -> tuple[int, float]:
    time.sleep(0.05)
    return os.getpid(), time.process_time()


def _wait_for_workers(results: Iterator[tuple[int, float]]) -> float:
    """Read results until every worker has answered, and return the CPU seconds that they used."""
    seconds: dict[int, float] = {}
    while len(seconds) < _WORKERS:
        seconds.setdefault(*next(results))
    return sum(seconds.values())


def _start_up(pool: Map) -> float:
    before = time.process_time()
    with contextlib.closing(pool(_process_and_cpu, range(200))) as results:
        return _wait_for_workers(results) + time.process_time() - before


def _streams(pool: Map) -> bool:
    numbers = iter(range(_MANY_ITEMS))
    with contextlib.closing(pool(_slow_at_first, numbers)) as results:
        is_in_order = list(itertools.islice(results, 20)) == list(range(20))
        return is_in_order and next(numbers, _MANY_ITEMS) < 100


def _has_one_blas_thread(pool: Map) -> bool:
    name = "OPENBLAS_NUM_THREADS"
    os.environ[name] = "8"
    return list(pool(os.getenv, [name])) == ["1"] and os.environ[name] == "8"


def _reports_dead_worker(pool: Map) -> bool:
    try:
        list(pool(os._exit, [7] * 4))
    except (ChartaggerError, BrokenExecutor):
        return True
    return False


def _work_until_stopped(pool: Map) -> None:
    results = pool(_process_and_cpu, range(_MANY_ITEMS))
    with contextlib.suppress(KeyboardInterrupt), contextlib.closing(results):
        _wait_for_workers(results)
        print("ready", flush=True)
        list(results)


def _work_as_a_command(pool: Map) -> None:
    """Unwind on Ctrl-C and on SIGTERM, as `chartagger` does."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    _work_until_stopped(pool)


TRIALS: dict[str, Callable[[Map], object]] = {
    "start-up": _start_up,
    "streams": _streams,
    "blas": _has_one_blas_thread,
    "dead worker": _reports_dead_worker,
    "script": _work_until_stopped,
    "command": _work_as_a_command,
}


@contextlib.contextmanager
def _started(pool: str, trial: str) -> Iterator[subprocess.Popen[str]]:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "script.py")
        script.write_text(_SCRIPT, encoding="utf-8")
        with subprocess.Popen(
            [sys.executable, script, pool, trial],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                # End any worker that the trial left behind.
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGTERM)


def _output(pool: str, trial: str) -> list[str]:
    """The lines that a trial prints, of which the last is its result."""
    with _started(pool, trial) as process:
        output, errors = process.communicate(timeout=_START_SECONDS)
    if process.returncode:
        raise SystemExit(f"the trial {trial!r} of {pool} failed:\n{errors}")
    return output.splitlines()


def _after_signal(pool: str, trial: str, number: int, *, to_group: bool = False) -> str:
    """Whether every process ends without a message. A terminal sends Ctrl-C to the whole group."""
    with _started(pool, trial) as process:
        assert process.stdout
        if "ready\n" not in process.stdout:
            raise SystemExit(f"the trial {trial!r} of {pool} failed:\n{process.communicate()[1]}")
        (os.killpg if to_group else os.kill)(process.pid, number)
        try:
            # The workers share the script's standard error, which closes only when all have ended.
            _, errors = process.communicate(timeout=_PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            return "no: processes stay"
    if errors:
        return "no: a traceback" if "Traceback" in errors else "no: a warning"
    return "yes"


def start_up_seconds(pool: str) -> float:
    """The CPU time of the caller and the workers, until every worker has given a result."""
    return float(_output(pool, "start-up")[-1])


def promises(pool: str) -> dict[str, str]:
    """Whether the pool keeps each promise."""

    def answer(is_kept: bool) -> str:
        return "yes" if is_kept else "no"

    streamed = _output(pool, "streams")
    return {
        "Results come in order, and few items are read ahead": answer(streamed[-1] == "True"),
        "The user's script is not run again": answer(streamed.count("the script runs") == 1),
        "One BLAS thread, in the workers alone": answer(_output(pool, "blas")[-1] == "True"),
        "A dead worker is an error": answer(_output(pool, "dead worker")[-1] == "True"),
        "Ctrl-C ends a command quietly": _after_signal(
            pool, "command", signal.SIGINT, to_group=True
        ),
        "SIGTERM ends a command quietly": _after_signal(pool, "command", signal.SIGTERM),
        "A killed script leaves nothing behind": _after_signal(pool, "script", signal.SIGKILL),
    }

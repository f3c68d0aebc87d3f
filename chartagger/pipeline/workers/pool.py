"""Worker processes.

The workers are fresh interpreters that talk over pipes. Unlike `multiprocessing`'s, they never
import the caller's script, and get their one BLAS thread without a change to its environment.
"""

from __future__ import annotations

import contextlib
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from chartagger.errors import ChartaggerError
from chartagger.pipeline.workers import OBJECTS_BETWEEN_COLLECTIONS, ONE_BLAS_THREAD

Result = TypeVar("Result")

# A worker ignores Ctrl-C, which is its parent's to handle, and searches its parent's path.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = sys.argv[1:]; from chartagger.pipeline.workers.pool import serve; serve()"
)


def read_ahead(futures: Iterable[Future[Result]], count: int) -> Iterator[Future[Result]]:
    """The futures, which a thread draws up to `count` ahead. Its error becomes a failed future."""
    ready: queue.Queue[Future[Result] | None] = queue.Queue(count)

    def feed() -> None:
        try:
            for future in futures:
                ready.put(future)
        except Exception as error:
            failed: Future[Result] = Future()
            failed.set_exception(error)
            ready.put(failed)
        ready.put(None)

    threading.Thread(target=feed, daemon=True).start()
    return iter(ready.get, None)


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_BLAS_THREAD,
        )
        self._has_function = False

    def call(self, pickled_function: bytes, item: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            if not self._has_function:
                self._process.stdin.write(pickled_function)
                self._has_function = True
            pickle.dump(item, self._process.stdin)
            self._process.stdin.flush()
            error, result = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            raise ChartaggerError(
                f"a worker process died (exit status {self._process.wait()}), so the job is "
                "incomplete; if memory ran out, use fewer workers"
            ) from None
        if error:
            raise error
        return result

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        with contextlib.suppress(OSError), self._process:
            pass


class Pool(contextlib.AbstractContextManager["Pool"]):
    """Processes that all run one function, which is sent to each of them only once."""

    def __init__(self, function: Callable[[Any], Any], size: int) -> None:
        self._workers = [_Worker() for _ in range(size)]
        self._function = pickle.dumps(function)
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, item: object) -> Future[Any]:
        return self._threads.submit(self._run, item)

    def _run(self, item: object) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(self._function, item)
        finally:
            self._idle.put(worker)

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def serve() -> None:
    """A worker's main loop: read the function, then answer items until the pipe closes."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    with contextlib.suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        function = pickle.load(requests)
        while True:
            item = pickle.load(requests)
            answer: tuple[Exception | None, object]
            try:
                answer = (None, function(item))
            except Exception as error:
                answer = (error, None)
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)

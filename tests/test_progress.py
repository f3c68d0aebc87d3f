import sys
import time

import pytest

from chartagger.progress import track


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_job_shows_a_bar_only_on_a_terminal(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    for seconds in track([1.1, 0], "working", unit="steps"):
        time.sleep(seconds)
    out, err = capsys.readouterr()
    assert ("working" in err, out) == (terminal, "")

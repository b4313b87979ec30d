"""What several test files share."""

import io
import os
import threading
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from courcelle.cli.main import main
from courcelle.limits import budget

DAY = 86_400
ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("COURCELLE_SHARED", ROOT.parent / "shared"))
CORPUS = SHARED / "corpus"
ANSWERS = CORPUS / "answers.tsv"
needs_corpus = pytest.mark.skipif(not ANSWERS.is_file(), reason="the corpus is not beside the checkout")


def corpus_rows(command=None):
    """(graph path, command, query name, value) for each known answer. Without the corpus, `needs_corpus` skips."""
    if not ANSWERS.is_file():
        return []
    rows = [line.split("\t") for line in ANSWERS.read_text().splitlines()[1:]]
    rows = [
        (CORPUS / path, cmd, query, value) for path, cmd, query, _, value in rows if command in (None, cmd)
    ]
    assert rows, f"{ANSWERS} has no row to check"
    return rows


def corpus_files(pattern):
    paths = sorted(CORPUS.glob(pattern))
    assert paths, f"{CORPUS} has no {pattern}"
    return paths


@contextmanager
def once_evaluating(action):
    """Call `action(budget)` from a thread when the block's run has reached its tables, however slow the machine.

    The budget holds a day, so `budget.spend(2 * DAY)` makes the run's time limit strike.
    """
    finished = threading.Event()

    def watch():
        while not finished.wait(0.001):
            if limits.stage == "evaluate":
                return action(limits)

    with budget(time_limit=DAY) as limits:
        thread = threading.Thread(target=watch)
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()


def run_command(*words):
    """Run `courcelle` in this process; returns the exit code, the output and the errors."""
    output, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
    return code, output.buffer.getvalue().decode(), errors.buffer.getvalue().decode()

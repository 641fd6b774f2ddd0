"""Real processes, for tests that send signals."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

PATIENCE = 120


@contextlib.contextmanager
def started(*arguments, env=None):
    process = subprocess.Popen(
        [sys.executable, "-m", "moo_owf", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        env={**os.environ, **(env or {})},
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()


def wait_until(process, condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.02)


def saved_generation(folder):
    file = Path(folder, "checkpoint.json")
    return json.loads(file.read_text())["search"]["generation"] if file.exists() else 0


def solutions(folder):
    return json.loads(Path(folder, "summary.json").read_text())["solutions"]

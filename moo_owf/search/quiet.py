"""Some releases of HiGHS print debugging lines from C, whatever their options say."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STDOUT = 1
_lock = threading.Lock()
_saved: list[int] = []  # the real descriptor, once for each thread inside


def _flush_c_streams() -> None:
    with suppress(OSError, TypeError):  # Windows has no unnamed C library
        ctypes.CDLL(None).fflush(None)


@contextmanager
def silenced_stdout() -> Iterator[None]:
    """Discard what the process writes to standard output, for as long as any thread is inside."""
    with _lock:
        _saved.append(_saved[0] if _saved else os.dup(_STDOUT))
        if len(_saved) == 1:
            _flush_c_streams()
            null = os.open(os.devnull, os.O_WRONLY)
            os.dup2(null, _STDOUT)
            os.close(null)
    try:
        yield
    finally:
        with _lock:
            real = _saved.pop()
            if not _saved:
                _flush_c_streams()
                os.dup2(real, _STDOUT)
                os.close(real)

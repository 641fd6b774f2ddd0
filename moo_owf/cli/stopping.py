"""Ctrl-C, SIGTERM and a launcher's time warning as a request to stop and save."""

import multiprocessing
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Self

STOP_FILE = ".stop"
_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_POLL_SECONDS = 0.2


def time_warnings() -> tuple[int, ...]:
    """The signals by which a launcher, such as submitit, warns that the job's time is about to run out."""
    numbers = [getattr(signal, name) for name in ("SIGUSR1", "SIGUSR2") if hasattr(signal, name)]
    return tuple(number for number in numbers if callable(signal.getsignal(number)))


def exit_status(number: int) -> int:
    """The status by which shells tell that the signal of this number ended a process."""
    return 128 + number


def exit_at_once(status: int) -> None:
    """End the process and its workers without waiting for threads that are inside a kernel or a solver."""
    for worker in multiprocessing.active_children():
        worker.terminate()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


class SignalWatch:
    """Calls `on_stop` at each signal, and once when `stop_file` appears.

    Python runs a handler only when the main thread returns from a kernel or the compiler, so a thread listens
    instead. `signals` lists those received.
    """

    def __init__(self, on_stop: Callable[[], None], stop_file: Path | None = None) -> None:
        self.signals: list[int] = []
        self._watched = (*_SIGNALS, *time_warnings())
        self._on_stop, self._stop_file = on_stop, stop_file
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        reader, writer = socket.socketpair()
        listener = threading.Thread(target=self._listen, args=(reader,), daemon=True)
        listener.start()
        self._exits.callback(listener.join)
        self._exits.callback(writer.sendall, b"\0")
        if threading.current_thread() is threading.main_thread():
            writer.setblocking(False)
            self._exits.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writer.fileno()))
            for number in self._watched:
                self._exits.callback(signal.signal, number, signal.signal(number, lambda *_: None))
        self._sockets = reader, writer
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()
        for each in self._sockets:
            each.close()

    def _listen(self, reader: socket.socket) -> None:
        while True:
            if select.select([reader], [], [], _POLL_SECONDS)[0]:
                number = reader.recv(1)[0]
                if number == 0:
                    return
                if number in self._watched:
                    self.signals.append(number)
                    self._on_stop()
            elif self._stop_file and self._stop_file.exists():
                self._stop_file = None
                self._on_stop()

    def warned(self) -> bool:
        """Whether a launcher's time warning has come, which leaves a while to save."""
        return any(number not in _SIGNALS for number in self.signals)

    def insisted(self) -> bool:
        """Whether Ctrl-C was pressed twice."""
        return self.signals.count(signal.SIGINT) > 1

    def exit_status(self) -> int:
        """That of the first signal, or of Ctrl-C if the stop came by a file."""
        return exit_status(self.signals[0] if self.signals else signal.SIGINT)

    def exit_now(self) -> None:
        exit_at_once(exit_status(self.signals[-1] if self.signals else signal.SIGINT))

"""Checking answers in another process, which can be stopped when an answer runs away."""

from __future__ import annotations

import multiprocessing
import signal
from functools import cache
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from sigma_nb.teaching.exercise import pose
from sigma_nb.teaching.feedback import Feedback


class Checker:
    """Call `close` when done."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._worker: tuple[BaseProcess, Connection] | None = None
        self._known: dict[tuple[str, str], Feedback] = {}

    def check(self, question: str, answer: str) -> Feedback:
        if (question, answer) not in self._known:
            self._known[question, answer] = self._ask(question, answer)
        return self._known[question, answer]

    def _ask(self, question: str, answer: str) -> Feedback:
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._worker = process, ours
        connection = self._worker[1]
        try:
            connection.send((question, answer))
            connection.recv()  # the question is posed, and the answer's time starts now
            if connection.poll(self.seconds):
                feedback: Feedback = connection.recv()
                return feedback
            remark = f"Checking it took more than {self.seconds:g} s."
        except (EOFError, OSError):
            remark = "The process that was checking it stopped."
        self.close()
        return Feedback("unchecked", remark)

    def close(self) -> None:
        if self._worker is not None:
            process, connection = self._worker
            process.kill()
            process.join()
            connection.close()
            self._worker = None


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    posed = cache(pose)
    while True:
        try:
            question, answer = connection.recv()
        except EOFError:
            return
        exercise = posed(question)
        connection.send(None)
        try:
            connection.send(exercise.check(answer))
        except Exception as error:  # the rest of the class must still be marked
            connection.send(Feedback("unchecked", f"It met a fault in sigma_nb ({type(error).__name__})."))

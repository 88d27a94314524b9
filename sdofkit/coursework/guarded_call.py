"""Calling a student's function so that, whatever it does, the notebook goes on.

This guards an exercise against accidents and short cuts. It is no security measure.
"""

import _thread
import builtins
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from types import FrameType
from typing import Any, NoReturn
from unittest.mock import patch

import sdofkit

SOLVER_MODULES = "sdofkit.numeric.", "sdofkit.symbolic.derivation"


class Failed(Exception):
    """Its text goes on from "your function ..."."""


class _Stop(BaseException):
    """Not an Exception, so that a student's `except Exception` lets it through."""


def guarded_call(function: Callable[..., Any], arguments: Sequence[Any], seconds: float) -> Any:
    # Kept as well as raised, since the function may catch what is raised.
    stops: list[str] = []

    def stop(reason: str) -> NoReturn:
        stops.append(reason)
        raise _Stop

    try:
        with _silenced(function, stop), _time_limit(seconds, stop):
            result = _without_solvers(function, arguments, stop)
    except _Stop:
        pass
    except SystemExit:
        stops.append("exits, where it should return its result")
    except Exception as error:
        stops.append(f"raises {type(error).__name__}: {error!s:.200}")
    if stops:
        raise Failed(stops[0])
    return result


def _without_solvers(
    function: Callable[..., Any], arguments: Sequence[Any], stop: Callable[[str], NoReturn]
) -> Any:
    """Watches calls, not names, since a solver may have been imported under any name."""
    solvers = {name for name in dir(sdofkit) if name.islower()} - {"time_grid"}

    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and (name := frame.f_code.co_name) in solvers:
            module = frame.f_globals.get("__name__", "")
            if module.startswith(SOLVER_MODULES):
                stop(f"hands the work to sk.{name}. This question is for your own working")

    before = sys.getprofile()
    try:
        sys.setprofile(watch)
        return function(*arguments)
    finally:
        sys.setprofile(before)


@contextmanager
def _silenced(function: Callable[..., Any], stop: Callable[[str], NoReturn]) -> Iterator[None]:
    """No output, no question, and no way out: in a notebook `exit` would end the kernel."""
    exits: dict[str, Any] = dict.fromkeys(("exit", "quit"), sys.exit)
    own_names = getattr(function, "__globals__", {})
    with ExitStack() as stack:
        sink = stack.enter_context(open(os.devnull, "w", encoding="utf-8"))
        stack.enter_context(redirect_stdout(sink))
        stack.enter_context(redirect_stderr(sink))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(patch.multiple(os, _exit=sys.exit, abort=sys.exit))
        stack.enter_context(patch.multiple(builtins, create=True, **exits))
        stack.enter_context(patch("builtins.input", lambda *_: stop("asks for input")))
        for name in exits.keys() & own_names.keys():
            stack.callback(own_names.__setitem__, name, own_names[name])
            own_names[name] = sys.exit
        yield


@contextmanager
def _time_limit(seconds: float, stop: Callable[[str], NoReturn]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # signals reach no other
        yield
        return
    late, finished = threading.Event(), threading.Event()

    def time_is_up(*_: Any) -> NoReturn:
        stop(f"is still running after {seconds:g} s. Does a loop never end?")

    def interrupted(_: int, frame: FrameType | None) -> None:
        if not late.is_set():
            raise KeyboardInterrupt
        theirs = []
        while frame and frame.f_code is not _without_solvers.__code__:
            theirs.append(frame)
            frame = frame.f_back
        if frame and theirs:
            # Raise again at their next line, which gets out of a loop round a bare `except`.
            for each in theirs:
                each.f_trace = time_is_up
            sys.settrace(lambda *_: None)
            time_is_up()

    def keep_time() -> None:
        while not finished.wait(0.1 if late.is_set() else seconds):
            late.set()
            if hasattr(signal, "pthread_kill"):  # which also ends a sleep
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                _thread.interrupt_main()

    tracer, handler = sys.gettrace(), signal.signal(signal.SIGINT, interrupted)
    timer = threading.Thread(target=keep_time, daemon=True)
    timer.start()
    try:
        yield
    finally:
        sys.settrace(tracer)
        finished.set()
        timer.join()
        signal.signal(signal.SIGINT, handler)

"""Calling the library: keywords as its options, its messages in Python's terms, and Ctrl-C."""
from __future__ import annotations

import numbers
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

# How long Ctrl-C waits for the work to stop, in seconds. After that it stops unattended.
PATIENCE = 0.1


class TauscopeWarning(UserWarning):
    """The result may not be what was meant. The message names the keyword that changes it."""


def _spell(name: str, value: Any) -> str:
    if isinstance(value, str):
        if value and not re.search(r"[\s\0\ud800-\udfff]", value):
            return value
        raise ValueError(f"{name}: {value!r} is not one of its values.")
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, np.ndarray):
        return _spell(name, value.tolist())
    if isinstance(value, (list, tuple, set, range)):
        items = [_spell(name, item) for item in value]
        is_points = name.rstrip("_") == "from" and any(np.ndim(item) for item in value)
        return (";" if is_points else ",").join(items)
    raise TypeError(f"{name}: It takes a number, a word or a sequence, not {type(value).__name__}.")


def spell_options(options: Mapping[str, Any]) -> str:
    """None leaves an option at its default."""
    words = []
    for name, value in options.items():
        if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
            raise TypeError(f"There is no option “{name}”.")
        if value is not None:
            words.append(f"{name.rstrip('_').replace('_', '-')}={_spell(name, value)}")
    return " ".join(words)


def field_names(fields: str | Iterable[str]) -> list[str]:
    """Each once, in the order given."""
    if isinstance(fields, str):
        fields = fields.split(",")
    names: list[Any] = list(fields) if isinstance(fields, Iterable) else [fields]
    if not all(isinstance(name, str) for name in names):
        raise TypeError("fields: It must be a field's name, or a list of names.")
    names = list(dict.fromkeys(name.strip() for name in names))
    if not names or not all(re.fullmatch(r"[\w-]+", name, re.ASCII) for name in names):
        raise ValueError(f"fields: {names} does not name one or more fields.")
    return names


def _as_keywords(message: str) -> str:
    """The library names options as the command line does."""

    def keyword(match: re.Match[str]) -> str:
        name, value = match[2].replace("-", "_"), match[3]
        name += "_" if name == "from" else ""
        if not (match[1] and value):
            return f"{match[1] or ''}{name}{' ' + value if value else ''}"
        return f"with {name}={value}" if value[0].isdigit() else f'with {name}="{value}"'

    return re.sub(r"(with )?--([a-z][a-z0-9-]*)(?: ([\w,.-]*\w))?", keyword, message)


def reworded(error: ValueError | MemoryError, argument: str | None) -> Exception:
    message = _as_keywords(str(error))
    if message.startswith("There is no option"):
        return TypeError(message.replace("-", "_"))
    subjects = {"The speed": "speed", "The start": "from_", "The goal": "to"}
    if argument is None:
        argument = next(
            (name for words, name in subjects.items() if message.startswith(words)), None
        )
    if argument is None and "field" in message:
        argument = "fields"
    kind = ValueError if isinstance(error, ValueError) else MemoryError
    return kind(f"{argument}: {message}" if argument else message)


@contextmanager
def blaming(argument: str | None) -> Iterator[None]:
    try:
        yield
    except (ValueError, MemoryError) as error:
        raise reworded(error, argument) from None


def warn(lines: str) -> None:
    for line in lines.splitlines():
        warnings.warn(_as_keywords(line), TauscopeWarning, stacklevel=3)


def interruptibly(work: Callable[[bytearray], T], is_quick: bool = False) -> T:
    """Runs `work`, which stops soon after the byte that it is given is set.

    Python handles signals only between the main thread's own steps. So that thread waits, which a
    signal ends at once, while another does the work.
    """
    token = bytearray(1)
    if is_quick or threading.current_thread() is not threading.main_thread():
        return work(token)
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(work(token))
        except BaseException as error:
            errors.append(error)
        done.set()

    try:
        threading.Thread(target=run, name="tauscope", daemon=True).start()
    except RuntimeError:  # no thread can be had, as while the interpreter ends
        return work(token)
    try:
        # In steps, since the system may hand the signal to another thread.
        while not done.wait(0.05):
            pass
    except BaseException:
        token[0] = 1
        done.wait(PATIENCE)
        raise
    if errors:
        raise errors.pop()
    return results.pop()

"""Refusals that a flag can settle: all of them at once, and the command that would work."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from fga_deap.base.errors import InputError
from fga_deap.formats import FLAGS
from fga_deap.formats.instance import Options, span

T = TypeVar("T")

_ROUNDS = 12  # one doubt may hide the next
_MOST_LISTED = 40


class Doubt(NamedTuple):
    """What is in doubt, and the keywords of `read` that settle it in the likeliest way."""

    message: str
    remedy: Mapping[str, Any]


class Doubtful(InputError):
    """A reader's doubts, on their way to `settled`."""

    def __init__(self, *doubts: Doubt) -> None:
        super().__init__(*doubts)
        self.doubts = doubts


class Offer(InputError):
    """A refusal whose last line is a command."""


def settled(attempt: Callable[[Options], T], options: Options, start: Sequence[str]) -> T:
    """What `attempt` gives. If it has doubts, refuse with the command that is found by trying their remedies.

    `start` are the arguments of that command which `options` do not hold.
    """
    messages: dict[str, None] = {}
    verdict = "Once that is mended, this command settles the rest:"
    for _ in range(_ROUNDS):
        try:
            outcome = attempt(options)
        except Doubtful as error:
            before = options
            for message, remedy in error.doubts:
                messages[message] = None
                options = _amended(options, remedy)
            if options == before:
                break
        except InputError as error:
            if not messages:
                raise
            messages[str(error)] = None
            break
        else:
            if not messages:
                return outcome
            verdict = "This command works; check that it says what you mean:"
            break
    lines = list(messages)
    lines[_MOST_LISTED:-1] = ["..."] * (len(lines) > _MOST_LISTED + 1)
    command = " ".join(map(shell_word, ["fga-deap", "solve", *start, *_arguments(options)]))
    raise Offer("\n  ".join(lines) + f"\n{verdict}\n  {command}")


def shell_word(text: str) -> str:
    """An argument as a shell takes it; in double quotes where those do, as Windows knows no others."""
    if shlex.quote(text) == text or any(sign in text for sign in '"$`\\!'):
        return shlex.quote(text)
    return f'"{text}"'


def _amended(options: Options, remedy: Mapping[str, Any]) -> Options:
    changes: dict[str, Any] = {
        option: {**(getattr(options, option) or {}), **value} if isinstance(value, Mapping) else value
        for option, value in remedy.items()
    }
    return replace(options, **changes)


def _arguments(options: Options) -> list[str]:
    arguments = []
    for option, flag in FLAGS.items():
        value = getattr(options, option)
        if isinstance(value, Mapping):
            spelt = _spelt_span if option == "picks" else lambda _, entry: entry
            value = tuple(f"{name}={spelt(name, entry)}" for name, entry in value.items())
        for entry in value if isinstance(value, tuple) else [value] * (value is not None):
            arguments += [flag, str(entry)]
    return arguments


def _spelt_span(group: str, count: Any) -> str:
    least, most = span(group, count)
    return str(least) if least == most else f"{least}..{'' if most is None else most}"

"""Options that several commands share."""

import math
from collections.abc import Callable
from decimal import MAX_PREC, Context, Decimal
from functools import partial
from typing import Any

import click

from fga_deap.formats import FLAGS, FORMATS, ROLES
from fga_deap.recipes import ALGORITHMS

Decorator = Callable[[Any], Any]

_POWERS = {"k": 3, "K": 3, "M": 6, "B": 9}

# Click does not wrap a paragraph that starts with \b.
ALGORITHMS_HELP = "\b\nAlgorithms:\n" + "\n".join(
    f"  {kind}: {', '.join(names)}" for kind, names in ALGORITHMS.items()
)


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _by_name(parse: Callable[[str], Any], form: str) -> Callable[..., dict[str, Any] | None]:
    """The callback of a repeated NAME=VALUE; `parse` raises ValueError if it is not of this `form`."""

    def callback(_context: Any, _option: Any, pairs: tuple[str, ...]) -> dict[str, Any] | None:
        found: dict[str, Any] = {}
        for pair in pairs:
            name, _, text = (part.strip() for part in pair.rpartition("="))
            if name in found:
                raise click.BadParameter(f"{name!r} is given twice")
            try:
                found[name] = parse(text if name else "")
            except (ValueError, ArithmeticError):
                raise click.BadParameter(f"{pair!r} is not {form}") from None
        return found or None

    return callback


def _amount(text: str, least: float = -math.inf) -> float:
    power = _POWERS.get(text[-1:], 0)
    exact = Decimal(text[:-1] if power else text).scaleb(power, Context(prec=MAX_PREC))
    if not exact.is_finite() or exact < least or exact.adjusted() > 1000:
        raise ValueError
    return int(exact) if exact == int(exact) else float(exact)


def _role(text: str) -> str:
    return ROLES[ROLES.index(text.lower().replace("_", "-").replace(" ", "-"))]


def _count(text: str) -> tuple[int, int | None]:
    least, dots, most = text.partition("..")
    if not (least + most).isdecimal() or (least and most and int(least) > int(most)):
        raise ValueError
    return int(least or 0), int(most) if most else None if dots else int(least)


def _repeated(flag: str, keyword: str, metavar: str, help: str, callback: Any = None) -> Decorator:
    return click.option(flag, keyword, multiple=True, metavar=metavar, callback=callback, help=help)


def reading_keywords(options: dict[str, Any]) -> dict[str, Any]:
    """Take what `reading_options` gave out of a command's options, as the keywords of `read`."""
    return {keyword: options.pop(keyword) for keyword in FLAGS}


reading_options = _together(
    click.option("-p", "p", type=click.IntRange(1), metavar="P", help="How many sites to open."),
    _repeated(
        "--column",
        "columns",
        "HEADING=ROLE",
        f"The role of a column, row or sheet: {', '.join(ROLES)}.",
        _by_name(_role, f"HEADING=ROLE with one of the roles {', '.join(ROLES)}"),
    ),
    _repeated(
        "--capacity",
        "capacities",
        "NAME=LIMIT",
        "The limit of a resource, knapsack or site.",
        _by_name(partial(_amount, least=0), "NAME=LIMIT with a number of 0 or more, as in budget=2.5"),
    ),
    _repeated(
        "--minimum",
        "minimums",
        "NAME=LIMIT",
        "The least total of a column.",
        _by_name(_amount, "NAME=LIMIT with a number, as in jobs=40"),
    ),
    _repeated("--require", "require", "NAME", "An item or site that must be chosen."),
    _repeated("--forbid", "forbid", "NAME", "An item or site that may not be chosen."),
    _repeated(
        "--pick",
        "picks",
        "GROUP=N|MIN..MAX",
        "How many to choose from a group, from each group of a column, or from all.",
        _by_name(_count, "GROUP=N or GROUP=MIN..MAX, as in Roof=1 or Heating=0..2"),
    ),
    click.option("--max-distance", type=float, metavar="D", help="No customer may be farther from its site."),
    click.option(
        "--rounding",
        type=click.Choice(["none", "nearest", "floor", "ceil"]),
        help="How to round distances between points.",
    ),
    click.option(
        "--format",
        type=click.Choice(FORMATS),
        metavar="F",
        help=f"The layout, where the content leaves doubt: {', '.join(FORMATS)}.",
    ),
)

# The limits of `solve`: time_limit, generations and evaluations.
budget_options = _together(
    click.option("--time-limit", type=float, metavar="SECONDS", help="Stop after so long."),
    click.option(
        "--generations", type=click.IntRange(0), metavar="G", help="Stop after so many generations."
    ),
    click.option(
        "--evaluations", type=click.IntRange(0), metavar="E", help="Stop after so many evaluations."
    ),
)

# The arguments of `open_workers`: workers, hostfile and tunnel.
worker_options = _together(
    click.option("--workers", type=click.IntRange(1), default=1, metavar="N", help="Use so many processes."),
    click.option("--hostfile", metavar="F", help="Run the workers on these hosts, through ssh and SCOOP."),
    click.option("--tunnel", is_flag=True, help="Send SCOOP's traffic through the ssh connections."),
)

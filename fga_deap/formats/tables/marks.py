"""What the cells of a column say: yes and no, a status, or a kind of place."""

from collections.abc import Mapping

from fga_deap.formats.tables import words
from fga_deap.formats.tables.table import Table

_MOST_WORDS = 40  # different ones in a column of marks
_REQUIRED = tuple(word for word in words.REQUIRED if word != "lock")  # in a cell, that is a thing or a player
_PLAIN = {"", "yes", "no"}


def verdicts(table: Table, column: int, noun: str) -> dict[str, str]:
    """For each different cell: "yes", "no", "required", "forbidden", "optional", "withdrawn", "current",
    "site", "customer", "" or "?". There are none if the column has too many different cells to be marks.
    """
    cells = table.cells(column)
    if len(set(cells[: 10 * _MOST_WORDS])) > _MOST_WORDS or len(different := set(cells)) > _MOST_WORDS:
        return {}
    return {cell: verdict(cell, noun) for cell in different}


def verdict(cell: str, noun: str) -> str:
    """What one cell says of an item or of a site, as the `noun` is."""
    if words.is_missing(cell):
        return ""
    if (mark := cell.lower().rstrip(".!\ufe0f")) in words.YES + words.NO:
        return "yes" if mark in words.YES else "no"
    meanings = {
        "required": _REQUIRED + words.EXISTING * (noun == "site"),
        "forbidden": words.FORBIDDEN,
        "optional": words.OPTIONAL,
        "withdrawn": words.WITHDRAWN,
        "current": words.IN_USE if noun == "site" else words.UNDER_WAY,
    }
    if noun == "site":
        first = words.phrase(cell).partition(" ")[0]
        cell = first if first in words.EXISTING + words.OPTIONAL and words.has(cell, words.FACILITY) else cell
        meanings |= {"customer": (*words.CUSTOMER, "demand point"), "site": words.SITE}
    return next((meaning for meaning, keys in meanings.items() if words.says(cell, keys)), "?")


def are_marks(said: Mapping[str, str]) -> bool:
    """Whether a column holds only yes, no and empty cells."""
    return set(said.values()) <= _PLAIN and any(said.values())


def is_status(said: Mapping[str, str]) -> bool:
    """Whether every cell says that its row is required, forbidden or optional, and not all say the same."""
    meanings = set(said.values())
    ruling = meanings & {"required", "forbidden"}
    return bool(ruling) and len(meanings) > 1 and meanings <= ruling | {"optional", "no", ""}

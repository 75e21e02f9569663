"""What was read from a table: it heads the answer, and the user's own rows go into the plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Owners = Sequence[int | None]  # for each row of a table, the item, site or customer that it speaks of


class Part(NamedTuple):
    """A column, a special row or a whole table, and its role; "ignore" if it is left out."""

    kind: str
    name: str
    role: str
    remark: str = ""
    sheet: str = ""


class Grid(NamedTuple):
    """The rows of one table, as text; `numbers` are those of the columns that were read as numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Mapping[int, Sequence[Any]]
    members: Owners | None
    customers: Owners | None


@dataclass(frozen=True)
class Source:
    """The `source` of a problem that came from a table."""

    parts: tuple[Part, ...]
    notes: tuple[str, ...]
    grids: tuple[Grid, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        """The rows stay behind when a problem travels to a worker."""
        return Source, (self.parts, self.notes)

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON."""
        found: dict[str, Any] = {"columns": [], "rows": [], "tables": [], "notes": list(self.notes)}
        for part in self.parts:
            fields = {key: value for key, value in part._asdict().items() if value and key != "kind"}
            found[f"{part.kind}s"].append(fields)
        return found

"""One attempt to read a problem from tables: the user's options, what was found, and what is in doubt."""

from collections.abc import Iterable
from typing import Any

from fga_deap.formats.doubts import Doubt, Doubtful
from fga_deap.formats.instance import Options, folded


class Survey:
    """`unmatched` are the names in --column that no column, row or sheet has answered to yet."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.given = {str(name): role for name, role in (options.columns or {}).items()}
        self.unmatched = dict.fromkeys(self.given)
        self.tables: list[Any] = []
        self.notes: list[str] = []
        self.doubts: list[Doubt] = []
        self.many_sheets = False

    def use(self, table: Any) -> None:
        """Count a table among those that were read."""
        table.used = True
        self.tables.append(table)

    def role_of(self, names: Iterable[str]) -> str | None:
        """The role that the user gave to a row or a sheet that goes by one of `names`."""
        wanted = set(map(folded, names))
        for name, role in self.given.items():
            if folded(name) in wanted:
                self.unmatched.pop(name, None)
                return role
        return None

    def doubt(self, message: str, **remedy: Any) -> None:
        """Note a doubt, and the keywords of `read` that would settle it."""
        self.doubts.append(Doubt(message, remedy))

    def settle(self) -> None:
        """Go no further while there are doubts."""
        if self.doubts:
            raise Doubtful(*self.doubts)

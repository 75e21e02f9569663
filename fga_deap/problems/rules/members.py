"""Finding the items or sites that a rule speaks of, and naming them."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from fga_deap.base.errors import InputError
from fga_deap.problems.rules.statements import Member

_TWICE = -1


class Members:
    """`count` things that a `noun` describes, with their `names` if they have any."""

    def __init__(self, count: int, names: Sequence[str] | None, noun: str) -> None:
        self.count, self.names, self.noun = count, names, noun
        self._by_name: dict[str, int] = {}

    def position(self, member: Member) -> int:
        """The 0-based position of a member; an unknown name is refused with the nearest."""
        if not isinstance(member, str):
            if 0 <= member < self.count:
                return member
            hint = f"; for the name, write '{member}'" if str(member) in (self.names or ()) else ""
            raise InputError(
                f"there is no {self.noun} {member}: they are numbered 0 to {self.count - 1}{hint}"
            )
        if not self._by_name:
            for position, name in enumerate(self.names or ()):
                self._by_name[name] = _TWICE if name in self._by_name else position
        found = self._by_name.get(member)
        if found is None:
            raise InputError(f"there is no {self.noun} {member!r}{self._hint(member)}")
        if found == _TWICE:
            raise InputError(f"several {self.noun}s are called {member!r}: give a position, or rename them")
        return found

    def called(self, position: int) -> str:
        """A member's name, or else its noun and position."""
        return self.names[position] if self.names else f"{self.noun} {position}"

    def listed(self, positions: Iterable[int], most: int = 5) -> str:
        """Several members in a phrase."""
        everyone = list(positions)
        names = [self.called(position) for position in everyone[: most + 1]]
        if len(everyone) > most + 1:
            names[most] = f"{len(everyone) - most:,} more"
        return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "nothing"

    def _hint(self, name: str) -> str:
        if not self.names:
            return f": the {self.noun}s have no names, so give a position or pass names="
        folded = {known.casefold(): known for known in self._by_name}
        wanted = name.casefold().strip()
        # A high cutoff lets difflib skip most names, which matters when there are many.
        close = get_close_matches(wanted, folded, 1, 0.7) or get_close_matches(
            wanted, list(folded)[:20_000], 1, 0
        )
        return f"; did you mean {folded[close[0]]!r}?"

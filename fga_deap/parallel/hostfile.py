"""Reading a hostfile, and sharing workers among its hosts."""

import os
import re
from pathlib import Path

from fga_deap.base.errors import InputError

_RANGES = r"\[\d{1,5}(-\d{1,5})?(,\d{1,5}(-\d{1,5})?)*\]"
_LINE = re.compile(rf"(?P<host>[\w:]([\w.:@%-]|{_RANGES})*)(\s+(slots=)?(?P<slots>0*[1-9][0-9]{{0,5}}))?")


def read_hostfile(path: str | os.PathLike[str]) -> dict[str, int | None]:
    """Return each host's slots; None stands for one a core."""
    try:
        lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    except OSError as error:
        raise InputError(f"cannot read the hostfile {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"the hostfile {path} is not a text file") from error
    hosts: dict[str, int | None] = {}
    for number, line in enumerate(lines, 1):
        if not (entry := line.partition("#")[0].strip()):
            continue
        if not (match := _LINE.fullmatch(entry)) or not (names := _expanded(match["host"])):
            raise InputError(
                f"{path}, line {number}: expected a host and perhaps its number of workers (at least 1), "
                f"as in 'node1 8' or 'node[01-04] 8', not {entry[:60]!r}"
            )
        for name in names:
            if name in hosts:
                raise InputError(f"{path}, line {number}: {name} is listed twice; give it one line")
            hosts[name] = int(match["slots"]) if match["slots"] else None
    if not hosts:
        raise InputError(f"the hostfile {path} names no host")
    return hosts


def _expanded(pattern: str) -> list[str]:
    """The names that `rack[1-2]-node[01-04,09]` stands for; none if a range is backwards or absurd."""
    names = [""]
    for text, ranges in re.findall(r"([^[]*)(?:\[(.*?)\])?", pattern):
        ends = [(part.split("-")[0], part.split("-")[-1]) for part in ranges.split(",") if part]
        spans = [[str(n).zfill(len(low)) for n in range(int(low), int(high) + 1)] for low, high in ends]
        if not all(spans) or len(names) * sum(map(len, spans)) > 10_000:
            return []
        names = [name + text + number for name in names for span in spans or [[""]] for number in span]
    return names


def share_out(workers: int, slots: list[int]) -> list[int]:
    """Fill the hosts' slots in order; deal any workers beyond them in turn."""
    each, extra = divmod(max(0, workers - sum(slots)), len(slots))
    shares = []
    for index, room in enumerate(slots):
        shares.append(min(workers, room + each + (index < extra)))
        workers -= shares[-1]
    return shares

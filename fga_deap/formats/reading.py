"""`read` and `read_all`: an instance file, recognised by its content."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from fga_deap.base.errors import InputError, whole_number
from fga_deap.formats import graph, one_constraint, orlib, tsplib
from fga_deap.formats.amend import amended
from fga_deap.formats.doubts import Doubtful, settled
from fga_deap.formats.instance import Instance, Options, folded, listed
from fga_deap.formats.json_instance import read_json
from fga_deap.formats.stream import COMMENT, NUMBER, Stream
from fga_deap.formats.tables import workbook
from fga_deap.formats.tables.length import check_length
from fga_deap.formats.tables.recognise import read_tables
from fga_deap.formats.tables.sheet import TOP, csv_sheet, uncollected
from fga_deap.formats.text import decode, load
from fga_deap.problems.problem import Problem

Names = str | Iterable[str | int] | None
Picks = Mapping[str, int | tuple[int | None, int | None]] | None


def read(
    path: str | os.PathLike[str],
    index: int | str | None = None,
    *,
    format: str | None = None,
    p: int | None = None,
    rounding: str | None = None,
    capacities: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    require: Names = None,
    forbid: Names = None,
    minimums: Mapping[str, float] | None = None,
    picks: Picks = None,
    max_distance: float | None = None,
) -> Problem:
    """Read one instance, named `<file stem>:<position>`. Any fault raises InputError.

    In a file of several, `index` is a 0-based position or a name. `format` is one of FORMATS, for a file
    whose content leaves doubt, and `columns` gives a table's columns their roles, by heading. The rest add
    to the file or override it: `p`, `rounding` (of distances between points), `capacities` and `minimums`
    (by name), the items or sites to `require` and `forbid`, `picks` (for each group a count, or the least
    and the most) and `max_distance`. A table's problem has a `source`, which says what was read.
    """
    given = p, rounding, capacities, columns, require, forbid, minimums, picks, max_distance, format
    with _naming(path), uncollected():
        instances = _reader(Path(path), options := Options(*given), index)

        def attempt(options: Options) -> Problem:
            return _build(Path(path), found := instances(options), _position(found, index))

        return settled(attempt, options, [str(path), *([] if index is None else ["--index", str(index)])])


def read_all(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    p: int | None = None,
    rounding: str | None = None,
    capacities: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    require: Names = None,
    forbid: Names = None,
    minimums: Mapping[str, float] | None = None,
    picks: Picks = None,
    max_distance: float | None = None,
) -> list[Problem]:
    """Read every instance of a file; the keywords are those of `read`."""
    given = p, rounding, capacities, columns, require, forbid, minimums, picks, max_distance, format
    with _naming(path), uncollected():
        instances = _reader(Path(path), options := Options(*given), None)

        def attempt(options: Options) -> list[Problem]:
            found = instances(options)
            return [_build(Path(path), found, position) for position in range(len(found))]

        return settled(attempt, options, [str(path)])


@contextmanager
def _naming(place: object) -> Iterator[None]:
    try:
        yield
    except Doubtful as error:
        raise Doubtful(
            *(doubt._replace(message=f"{place}: {doubt.message}") for doubt in error.doubts)
        ) from None
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise error from None


def _reader(path: Path, options: Options, index: int | str | None) -> Callable[[Options], list[Instance]]:
    """From options to the instances of a file. A table is split into cells once, and may be read often."""
    content, format = load(path), options.format
    if content.startswith(workbook.SIGNATURE):
        return partial(read_tables, workbook.workbook_sheets(content), index=index)
    text = decode(content)
    if reader := _reader_of_text(text, format):
        return lambda options: [
            Instance(lambda build=build: amended(build(), options), label)  # type: ignore[misc]
            for build, label in reader(text, options)
        ]
    check_length(text, options)
    return partial(read_tables, [csv_sheet(text)])


def _reader_of_text(text: str, format: str | None) -> Callable[[str, Options], list[Instance]] | None:
    """The reader of a text that is no table."""
    start = text[:100_000]
    if format == "json" or (not format and re.match(r"(\s*+//.*+)*+\s*+(\{|\[\s*[\[\]{0-9])", text)):
        return read_json
    if format == "tsplib" or (not format and tsplib.SIGNATURE.search(start)):
        return tsplib.read_tsplib
    if format in (None, "sac94") and orlib.HEADING.search(start):
        return orlib.read_collection
    if format == "pisinger" or (not format and one_constraint.PISINGER.search(start[:1000])):
        return one_constraint.read_pisinger
    return None if (format.endswith("-table") if format else not _is_bare_numbers(text)) else _read_numbers


def _read_numbers(text: str, options: Options) -> list[Instance]:
    stream, format = Stream(text), options.format
    if format.startswith("plain") if format else _is_plain(stream):
        return one_constraint.read_plain(stream, options)
    if format == "graph" or (not format and _is_graph(stream)):
        return graph.read_graph(stream, options)
    return orlib.read_numbers(stream, format, options)


def _is_plain(stream: Stream) -> bool:
    damaged = one_constraint.resembles(stream) and not _is_graph(stream)
    return (one_constraint.fits(stream) or damaged) and not orlib.fits(stream)


def _is_bare_numbers(text: str) -> bool:
    """Whether a text starts as a benchmark file does, perhaps a damaged one, rather than as a table."""
    lines = [line for line in COMMENT.sub("", text[:100_000]).split("\n") if line.strip()][:TOP]
    others = [line for line in lines if not re.fullmatch(rf"(?:\s*+{NUMBER}(?!\S))++\s*", line)]
    if others:
        return 2 * len(others) < len(lines) and "\t" not in others[0]
    return bool(lines) and not re.match(r"0[.0]*\t", lines[0])  # no count is 0; a distance to oneself is


def _is_graph(stream: Stream) -> bool:
    if graph.in_threes(stream):
        return graph.fits(stream) or not orlib.fits(stream)
    return graph.fits(stream) and graph.joins_nodes(stream) and not orlib.fits(stream)


def _position(instances: list[Instance], index: int | str | None) -> int:
    count, labels = len(instances), [instance.label for instance in instances]
    choices = "0" if count == 1 else f"0 to {count - 1}"
    if any(labels):
        choices += f", or a name: {listed([label for label in labels if label], 4)}"
    holds = f"the file holds {count} instance{'s' * (count > 1)}"
    if index is None:
        if count > 1:
            raise InputError(f"{holds}; choose one with --index (index= in Python): {choices}")
        return 0
    if isinstance(index, str):
        named = [at for at, label in enumerate(labels) if label and _key(label) == _key(index)]
        # A sheet may be called 2027; a number that is also a position means the position.
        if re.fullmatch(r"[0-9]{1,18}", index.strip()) and (int(index) < count or not named):
            index = int(index)
        elif len(named) == 1:
            return named[0]
        else:
            how_many = "more than one" if named else "no"
            raise InputError(f"{how_many} instance is named {index!r}; the index may be {choices}")
    if (position := whole_number("index", index)) >= count:
        raise InputError(f"there is no instance {position}: {holds}, so the index may be {choices}")
    return position


def _key(label: str) -> str:
    return folded(label).removesuffix(".dat")


def _build(path: Path, instances: list[Instance], position: int) -> Problem:
    build, label = instances[position]
    if len(instances) == 1:
        problem = build()
    else:
        with _naming(f"instance {position}" + (f" ({listed([label])})" if label else "")):
            problem = build()
    problem.name = f"{path.stem}:{position}"
    return problem

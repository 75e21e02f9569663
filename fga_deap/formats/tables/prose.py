"""Rules in prose, in a column of notes or in a line around the table. They are not read, but doubted."""

import re
from collections.abc import Sequence

from fga_deap.formats.instance import quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table

_LONGEST_NAME = 6  # words
_BEFORE_A_NAME = re.compile(
    r"\b(?:requires?|needs?|depend(?:s|ent) on|only (?:with|if|after)|excludes?|instead of|alternative to"
    r"|(?:not|cannot|can't|never)(?: \w+){0,3} (?:with|without|alongside|if)|must (?:follow|come after)"
    r"|(?:conflicts|clashes|exclusive|incompatible|together) with|prerequisite(?: for|:)?|blocked by)"
    r" +(?:the |project |item )?([^.;()]+)",
    re.IGNORECASE,
)
_ORDER = re.compile(
    r"^(mandatory|compulsory)$|(?<!not )\b(required by law|legally required|(is|are) (mandatory|compulsory))"
    r"|\bmust[ -](be (included|funded|chosen|selected)|(be|stay|remain|keep|be kept) open)\b(?! by)"
    r"|(\bmust[ -](be (in|done|kept|taken)|stay|remain|do|keep)|\bdo not (fund|use|open|pick|include))"
    r"( this| it)?(?! *\w)"  # not "must stay dry"
    r"|\bmutually exclusive\b|\b(only|exactly|at most|at least) one of\b|\bnot both\b",
    re.IGNORECASE,
)
_COUNTED = r"(projects|items|players|options|proposals|investments)\b"
_MOST = re.compile(
    rf"\b(at most|no more than|up to|max(imum|\.)?( of)?) (?P<before>\d+) {_COUNTED}"
    rf"|^max(imum|\.)? (number of |no\.? of )?{_COUNTED}\W+(?P<after>\d+)$",
    re.IGNORECASE,
)
_UNREAD = "and prose is not read; state that in a column or a flag"


def rule_among(cells: Sequence[str], roster: Roster) -> str | None:
    """The fault of a column of text, if one of its cells states a rule."""
    for cell in dict.fromkeys(cells):
        tails = [match[1].split() for match in _BEFORE_A_NAME.finditer(cell)]
        starts = (" ".join(tail[: count + 1]).rstrip(",") for tail in tails for count in range(_LONGEST_NAME))
        if _ORDER.search(cell) or any(map(roster.find, starts)):
            return f"it says {quoted(cell)}, {_UNREAD}"
    return None


def doubt_margins(table: Table) -> None:
    """Doubt each title and footnote that states a rule, and each row that limits the count of items."""
    if table.sheet.lines:
        return
    survey, above = table.survey, [row for row in table.sheet.rows[:50] if row.line < table.header.line]
    named = [c for c in range(len(table.headings)) if not table.is_numeric(c)][:1]
    roster = Roster(
        "item", len(table.rows), table.cells(named[0]) if named and len(table.rows) < 5000 else None
    )
    for row in (*above, *table.footnotes):
        text, place = _text(row), table.sheet.place(row)
        if survey.role_of([place]) or _doubt_count(table, row):
            continue
        if rule_among([text], roster) and not words.is_limit(text):
            fault = f"this line says {quoted(text)}, {_UNREAD}"
            survey.doubt(str(table.refusal(row, None, fault)), columns={place: "ignore"})
    for row in table.rows[-5:]:
        if row.line not in table.given_rows and _doubt_count(table, row):
            table.take([row], "ignore")


def _doubt_count(table: Table, row: Row) -> bool:
    match = _MOST.search(_text(row))
    if match is None or (row in table.rows[-5:] and not match["after"]):
        return False
    fault = f"{quoted(_text(row))} limits how many are chosen, which --pick states"
    remedy = {
        "columns": {table.sheet.place(row): "ignore"},
        "picks": {"all": (0, int(match["before"] or match["after"]))},
    }
    table.survey.doubt(str(table.refusal(row, None, fault)), **remedy)
    return True


def _text(row: Row) -> str:
    return " ".join(filter(None, row.cells))[:1000]

"""The headings, row labels and marks that mean something.

Where there are two lists, as PROFIT and LIKE_PROFIT, the first is sure and the second gives way to it.
"""

import re
from collections.abc import Collection
from functools import lru_cache

from fga_deap.formats.instance import without_unit


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.replace("_", " ") for word in text.split())


PROFIT = _words("profit value profits values")
LIKE_PROFIT = _words(
    "npv enpv benefit benefits return returns revenue payoff gain utility worth score points pts fppg fpts "
    "ppg projection projected proj impact saving savings margin income reward votes nutzen wert gewinn valor "
    "valeur beneficio xp x_p xpts reduction avoided reach"
)
WEIGHT = _words("weight size weights")
LIKE_RESOURCE = _words(
    "weight weights size cost costs price salary budget spend capex opex investment outlay capital effort "
    "hours days weeks months time staff labor labour fte volume space mass kg expenditure funding requested "
    "story_points duration year yr fy quarter q period people resource"
)
PERIOD = _words("year yr quarter period")
QUANTITY = _words(
    "quantity qty stock in_stock available copies units piece pieces count max_count bound on_hand inventory"
)
CAPACITY = _words("capacity capacities limit limits available")
LIKE_CAPACITY = _words(
    "budget budgets max maximum cap availability constraint rhs at_most ceiling supply disponible "
    "presupuesto verfügbar kapazität capacité capacidad"
)
MINIMUM = _words("minimum minimums min at_least floor")
ABOUT_LIMITS = _words(
    "at least most per annual yearly funds resources cash money amount spending allowed upper lower required "
    "requirement target"
)
USE = _words("used spent usage slack remaining unused left")
PAYLOAD = _words("payload holds carries")
FLEET = _words("knapsack truck vehicle van lorry container bin bag fleet crew machine")

X, Y = _words("x easting"), _words("y northing")
LATITUDE, LONGITUDE = _words("lat latitude"), _words("lon lng long longitude")
AXES = {
    "lat": (*LATITUDE, "intptlat", "latitud", "latitudine", "breitengrad"),
    "lon": (*LONGITUDE, "intptlon", "intptlong", "longitud", "longitudine", "längengrad"),
    "x": (*X, "eastings", "xcoord", "utm e", "utme", "utmx", "rechtswert"),
    "y": (*Y, "northings", "ycoord", "utm n", "utmn", "utmy", "hochwert"),
}
DEMAND = _words("demand population weight")
LIKE_DEMAND = _words(
    "demands pop totpop households homes dwellings residents inhabitants people persons customers clients "
    "patients students pupils enrollment enrolment orders deliveries shipments trips visits calls volume "
    "sales tonnes tons pallets parcels units quantity qty voters einwohner kunden nachfrage demanda "
    "habitants habitantes población"
)
MAYBE_DEMAND = _words(
    "freight cargo load tonnage cases incidents frequency passengers riders visitors users employees workers "
    "jobs children births traffic footfall consumption requirement need importance t kg per_day per_week "
    "per_month per_year daily weekly monthly annual"
)
OPENING_COST = _words(
    "opening_cost opening_costs fixed_cost fixed_costs setup_cost set_up_cost open_cost cost_to_open "
    "build_cost building_cost construction_cost facility_cost site_cost fixed_charge"
)
LIKE_OPENING_COST = _words("cost costs rent lease setup capex price fee overhead investment")
SITE_CAPACITY = _words("capacity")
SITE = _words("site warehouse depot facility candidate dc hub plant centre center")
FACILITY = (*SITE, *_words("clinic hospital station store shop school library branch office"))
CUSTOMER = _words("customer client demand")
ORIGIN = _words("from origin orig source src start input in_fid otaz o_zone")
DESTINATION = _words("to dest destination dst target end near_fid dtaz d_zone")
DISTANCE = _words(
    "distance distances dist km kilometers kilometres miles mi meters metres minutes mins min time seconds "
    "hours duration length cost"
)

REQUIRED = _words(
    "required mandatory must must_have must_do must_include must_open must_stay compulsory committed forced "
    "force_in lock locked statutory obligatory pflicht obligatorio obligatoire"
)
EXISTING = _words("existing exists already_open keep keep_open fixed")
FORBIDDEN = _words("forbidden forbid excluded exclude banned barred prohibited force_out")
CANDIDATE = _words("candidate eligible allowed available can_open can_host can_build")
OPTIONAL = _words(
    "candidate optional new proposed planned potential possible free discretionary nice_to_have"
)
UNDER_WAY = _words("approved already_approved funded already_funded contracted under_way underway")
IN_USE = _words("open operating operational built current in_use in_service")
WITHDRAWN = _words(
    "closed cancelled canceled rejected withdrawn injured suspended unavailable out_of_stock completed done "
    "finished on_hold deferred won_t won_t_have won_t_do out sold_out discontinued inactive unsuitable "
    "not_suitable ineligible not_eligible not_available not_allowed infeasible not_feasible"
)
NEEDS = _words(
    "needs requires depends_on depends dependency dependencies prerequisite prerequisites predecessor "
    "predecessors only_with blocked_by contingent_on prereq prereqs"
)
NEEDED_BY = _words("required_by needed_by needed_for prerequisite_for prerequisite_of enables unlocks blocks")
EXCLUDES = _words(
    "excludes conflicts conflict conflicts_with not_with incompatible incompatible_with exclusive "
    "exclusive_with mutually_exclusive mutually_exclusive_with exclusive_group alternative_to instead_of"
)
ALTERNATIVES = _words("either_or one_of choose_one pick_one cannot mutex xor")
GROUP = _words("group groups")
YES = (*_words("yes y true t 1 1.0 x * ja oui si sí wahr vrai"), *"✓✔☑✅●•√")
NO = (*_words("no n false f 0 0.0 nein non falsch faux"), *"✗✘☐❌")

NAME = _words("name item project label title place town city customer site location")
REMARK = _words("note notes remark remarks comment comments")
STATISTIC = _words("average avg mean median min minimum max maximum count")
EXTENT = _words("area sqft sq_ft sqm sq_km acres hectares aland awater perimeter height rating reviews")
UNITS = (*_words("kg g t km m m2 m3 h hours days min fte eur usd gbp k deg"), *"%°", "")
DESCRIPTIVE = _words(
    "rank ranking date age roi irr payback ratio percent pct percentage ownership played games bye jersey "
    "phone telephone fax elevation altitude elev z shape density fips zip plz zipcode postal postcode "
    "timezone type class category status accuracy version index lat latitude lon lng longitude deviation "
    "stdev stddev bcr"
)
DIVISION = _words("district ward zone region borough precinct county state province territory sector")
NOTHING = ("", "-", "\u2013", "\u2014")
MISSING = frozenset((*NOTHING, *_words("na n/a nan null none #n/a")))

_IDENTIFIER = re.compile(
    r"(.* )?(id|code|sku|ref|#)|(item|project|row|line|customer|site) ?(no|nr|number|id)"
    r"|no|nr|number|index|row|key|zip|postcode|unnamed: \d+|#\S.*"
)
_CODE = re.compile(
    r"(.* )?(id|no|nr|num|number|code|key|(object|geo|[fogu]|uu|gu)id|\w+fp|\w+code)( \d+)?|id .*"
)
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?|sum|summe|gesamt|totaal|totale|somme|suma")
_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=[0-9])")
_GLUED = re.compile(r"\b(source|src|origin|from|input|dst|dest|destination|target|to)(id)\b")
_FILLER = re.compile(r"^(is|total) | (flag|sites?|projects?|items?|ids?|names?|facility|location)$")


def key(cell: str) -> str:
    """A heading without its case, unit or punctuation: "Value (EUR):" is "value"."""
    return without_unit(cell[:200].replace("_", " ")).rstrip(":.* $€£¥₹")


@lru_cache(20_000)
def phrase(cell: str) -> str:
    """The words of a heading, however they are joined: "AvgPoints/game" is "avg points game"."""
    return _GLUED.sub(r"\1 \2", " ".join(re.findall(r"[^\W_]+", key(_JOINT.sub(" ", cell[:200])))))


def says(cell: str, words: Collection[str]) -> bool:
    """Whether a heading is one of `words`, but for a filler: "is_existing_site" says "existing"."""
    return phrase(cell) in words or _FILLER.sub("", phrase(cell)) in words


def has(cell: str, words: Collection[str]) -> bool:
    """Whether a heading has one of `words` in it, or its plural."""
    padded = f" {phrase(cell)} ".replace("ities ", "ity ")
    return any(f" {word} " in padded or (len(word) > 1 and f" {word}s " in padded) for word in words)


def is_identifier(heading: str) -> bool:
    """Whether a column under this heading labels its rows, even if it holds numbers."""
    return not heading or key(heading) in NAME or bool(_IDENTIFIER.fullmatch(key(heading)))


def is_code(heading: str) -> bool:
    """Whether a heading is that of an identifier, unless a limit says that the column is a resource."""
    return bool(_CODE.fullmatch(phrase(heading)))


def is_limit(label: str) -> bool:
    """Whether a heading or a row's label speaks of an upper limit."""
    return has(label, CAPACITY + LIKE_CAPACITY) and not has(label, MINIMUM + USE)


def are_units(cells: list[str]) -> bool:
    """Whether a row holds only dashes, units and bracketed words, such as "(tonnes)"."""
    bare = (cell for cell in cells if cell not in NOTHING and cell.lower().strip("$€£¥₹") not in UNITS)
    return all(re.fullmatch(r"[(\[]\D*[)\]]|:?-+:?", cell) for cell in bare) and len(cells) > 1


def is_amount(cell: str) -> bool:
    """Whether a cell is meant as a number, though it may be none: "5 FTE", "EUR 5k", "<= 5"."""
    return bool(re.match(r"(\W{1,2}|[A-Z]{3})? ?\d", cell))


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that it is: "-", "$ -", "n/a"."""
    return cell.strip("$€£ ").lower() in MISSING


def is_total(cell: str) -> bool:
    """Whether a label says "total" and no more."""
    return bool(_TOTAL.fullmatch(key(cell)))


def mentions_total(cell: str) -> bool:
    """Whether a label has such a word in it."""
    return any(map(_TOTAL.fullmatch, key(cell).split()))


def counting(length: int, first: int) -> list[str]:
    """The labels of rows or columns that are merely numbered."""
    return [str(number) for number in range(first, first + length)]

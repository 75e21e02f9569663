"""The rules that flags add to a file that is no table."""

from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import Options, position_of, quoted
from fga_deap.formats.roster import Roster, flag_rules
from fga_deap.problems.problem import Problem
from fga_deap.problems.rules.statements import Total


def amended(problem: Problem, options: Options) -> Problem:
    """The problem with the user's further rules; itself if there are none."""
    options.refuse("a file that is no table", "columns")
    further = options.require or options.forbid or options.picks or options.minimums
    if not further and options.max_distance is None:
        return problem
    fields = {key: value for key, value in problem.fields().items() if value is not None or key == "p"}
    members = problem.rulebook.members
    if options.max_distance is not None:
        if "p" not in fields:
            options.refuse(f"a {problem.kind}", "max_distance")
        fields["max_distance"] = options.max_distance
    rules = flag_rules(options, Roster(members.noun, members.count, fields.get("names")), lambda _: {})
    for name, least in (options.minimums or {}).items():
        row = position_of(str(name), fields.get("resources", ()))
        if row is None:
            raise InputError(f"minimums (--minimum): the file has no resource named {quoted(name)}")
        rules.append(Total(fields["weights"][row], at_least=least, name=fields["resources"][row]))
    make: Any = type(problem)
    if "points" in fields:
        make, fields["xy"] = make.from_points, fields.pop("points")
    ruled = make(**fields, rules=[*problem.rules, *rules])
    ruled.source = problem.source
    return ruled

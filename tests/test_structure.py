import ast
import inspect
from graphlib import TopologicalSorter

import pytest

import fga_deap as fga
from tests.parallel.programs import ROOT

# A part imports only from itself and from the layers below its own.
LAYERS = [
    ["__main__"],
    ["cli"],
    ["experiments"],
    ["solving"],
    ["recipes", "formats", "parallel"],
    ["problems", "algorithms"],
    ["fuzzy"],
    ["tools"],
    ["base", "result"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
PACKAGE = ROOT / "fga_deap"


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    imports = {
        (
            path.relative_to(PACKAGE).parts[0].removesuffix(".py"),
            (name + ".__init__").split(".")[1],
            str(path),
        )
        for path in PACKAGE.rglob("*.py")
        for name in imported_names(path)
        if name.split(".")[0] == "fga_deap"
    }
    assert ("cli", "solving") in {edge[:2] for edge in imports}
    # A name from the package itself counts as `solving`, which imports nearly all that it can stand for.
    depth = DEPTH | {"__version__": len(LAYERS)}
    upward = [
        (path, used)
        for user, used, path in imports
        if used != user and depth.get(used, DEPTH["solving"]) <= depth[user]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    uses = {
        module: {used for name in imported_names(path) for used in (name, name.rpartition(".")[0])}
        & paths.keys()
        for module, path in paths.items()
    }
    assert "fga_deap.problems.knapsack.toolbox" in uses["fga_deap.problems.knapsack.problem"]
    TopologicalSorter(uses).prepare()


@pytest.mark.parametrize("name", fga.__all__)
def test_a_public_name_and_its_methods_have_docstrings(name):
    public = getattr(fga, name)
    # A dataclass without a docstring gets its signature as one.
    assert len((public.__doc__ or "").split()) > 2
    assert not public.__doc__.startswith(f"{name}(")
    members = vars(public) if inspect.isclass(public) else {}
    methods = [
        key for key, value in members.items() if inspect.isroutine(value) or isinstance(value, property)
    ]
    methods = [key for key in methods if key[0] != "_" and not inspect.ismemberdescriptor(members[key])]
    assert [key for key in methods if not inspect.getdoc(getattr(public, key))] == []

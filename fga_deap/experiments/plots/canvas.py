"""What all plots share: matplotlib on demand, the look, plain text, and saving."""

import io
import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.base.files import check_writable, write_atomically
from fga_deap.experiments.plots.fonts import fit_fonts, missing_letters_ignored
from fga_deap.formats.views.chart import COLOURS as COLOURS
from fga_deap.formats.wording import harmless, shortened

Axes = Any

GREY = "#777777"
_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: str | os.PathLike[str]) -> None:
    """Refuse, before the run, a picture that could not be saved."""
    _check_matplotlib()
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: the name must end in .png, .svg or .pdf")
    check_writable(path)


def prepared(ax: Axes | None, title: str, x: str = "", y: str = "") -> Axes:
    """The given axes or new ones, labelled."""
    if ax is None:
        _check_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set_title(title, loc="left", fontsize="medium", fontweight="bold")
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def label(name: str, width: int = 32) -> str:
    """A user's name as matplotlib should show it: not as a formula, and not wider than its panel."""
    return shortened(harmless(name), width).replace("$", r"\$")


def legend(ax: Axes, columns: int = 3) -> None:
    """Beside the title, where it can hide no line."""
    compact = {"handlelength": 1.2, "handletextpad": 0.4, "columnspacing": 0.8, "borderaxespad": 0}
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, frameon=False, fontsize="small", **compact
    )


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write a figure in one step, in the format of the suffix."""
    content = io.BytesIO()
    fit_fonts(figure)
    with missing_letters_ignored():
        figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=90)
    write_atomically(path, content.getvalue())


def _check_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("plots need the extra plot: pip install matplotlib")

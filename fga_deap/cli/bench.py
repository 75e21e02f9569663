"""`fga-deap bench`."""

from typing import Any

import click

from fga_deap.base.errors import Interrupted
from fga_deap.cli.options import (
    ALGORITHMS_HELP,
    budget_options,
    reading_keywords,
    reading_options,
    worker_options,
)


@click.command(epilog=ALGORITHMS_HELP)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--index",
    "indices",
    multiple=True,
    metavar="I|NAME",
    help="Only this instance of each file; may be repeated.",
)
@click.option(
    "--algorithm",
    "algorithms",
    multiple=True,
    default=["auto"],
    show_default=True,
    metavar="A",
    help="One of those below, one with changes (sga,mate=cxTwoPoint,size=50), or a recipe of your own "
    "(FILE.py:NAME); may be repeated.",
)
@click.option(
    "--runs", type=click.IntRange(1), default=10, show_default=True, metavar="R", help="How many seeds."
)
@click.option(
    "--seed", type=click.IntRange(0), default=1, show_default=True, metavar="S", help="The first seed."
)
@budget_options
@reading_options
@worker_options
@click.option(
    "--best-known", multiple=True, metavar="CSV", help="A table of best known values; may be repeated."
)
@click.option(
    "--output", default="bench-results", show_default=True, metavar="DIR", help="Where runs and summaries go."
)
@click.option(
    "--table",
    type=click.Choice(["text", "markdown", "csv"]),
    default="text",
    show_default=True,
    help="How to print the summary.",
)
@click.option("--plot", metavar="F", help="Draw the algorithms side by side in a .png, .svg or .pdf file.")
def bench(
    files: tuple[str, ...],
    indices: tuple[str, ...],
    algorithms: tuple[str, ...],
    table: str,
    plot: str | None,
    **options: Any,
) -> None:
    """Run each algorithm on each instance of the files with several seeds, and compare them.

    Limits are for one run. Each finished run is stored at once, and the same command resumes.
    """
    from pathlib import Path

    from fga_deap.experiments import bench as experiments
    from fga_deap.experiments import plots
    from fga_deap.experiments.runs import make_folder
    from fga_deap.experiments.spelling import algorithm_from
    from fga_deap.formats.reading import read, read_all

    keywords = reading_keywords(options)
    problems = []
    for file in files:
        problems += [read(file, index, **keywords) for index in indices] or read_all(file, **keywords)
    recipes = list(map(algorithm_from, algorithms))
    folder = Path(options["output"])
    if plot is not None:
        if Path(plot).resolve().parent == folder.resolve():
            make_folder(folder)
        plots.check_plot(plot)

    try:
        experiment = experiments.bench(problems, recipes, **options)
    except Interrupted as interruption:
        click.echo(interruption.result.table(table))
        click.echo("The same command resumes this benchmark.", err=True)
        raise
    click.echo(experiment.table(table))
    if plot is not None:
        plots.save_comparison(plot, experiment)
    if experiment.failures:
        raise click.ClickException(
            f"{len(experiment.failures):,} of the runs failed. {folder / 'runs.jsonl'} has the tracebacks, "
            "and the same command tries them again."
        )

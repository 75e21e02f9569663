"""`fga-deap solve`."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import combinations
from typing import Any

import click

from fga_deap.base.errors import InputError, Interrupted, WorkerError
from fga_deap.cli.options import (
    ALGORITHMS_HELP,
    budget_options,
    reading_keywords,
    reading_options,
    worker_options,
)
from fga_deap.formats import FLAGS


@click.command(epilog=ALGORITHMS_HELP)
@click.argument("file")
@click.option("--index", metavar="I|NAME", help="Which instance of the file: its 0-based position or name.")
@click.option("--algorithm", default="auto", metavar="A", show_default=True, help="One of those below.")
@click.option("--seed", type=click.IntRange(0), metavar="S", help="Repeats a run; by default a random one.")
@budget_options
@reading_options
@click.option(
    "--alternatives", type=click.IntRange(0), default=0, metavar="K", help="Also find the next-best plans."
)
@worker_options
@click.option("--checkpoint", metavar="F", help="Keep the run in this file; the same command resumes it.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the summary.")
@click.option(
    "--output", multiple=True, metavar="F", help="Write the answer to an .xlsx, .html, .json or .csv file."
)
@click.option(
    "--table", metavar="F", help="Write your own rows, with the decision beside each, to a .csv file."
)
@click.option("--plot", metavar="F", help="Draw the run and the answer in a .png, .svg or .pdf file.")
def solve(
    file: str,
    index: str | None,
    as_json: bool,
    output: tuple[str, ...],
    table: str | None,
    plot: str | None,
    **options: Any,
) -> None:
    """Solve the problem in FILE, and say how near to the best the answer is.

    Without a limit the algorithm stops by its own rule. Ctrl-C prints the best answer so far. --output, and
    each flag that takes a name, may be repeated.
    """
    from fga_deap.formats import doubts, reading, report

    paths = [("FILE", file), *(("--output", path) for path in output), ("--table", table), ("--plot", plot)]
    _check_apart([*paths, ("--checkpoint", options["checkpoint"])])
    writers = [(report.write_result, path) for path in output]
    for path in output:
        report.check_output(path)
    if table is not None:
        report.check_output(table, (".csv",))
        writers.append((report.write_table, table))
    if plot is not None:
        from fga_deap.experiments import plots

        plots.check_plot(plot)
        writers.append((plots.save_sheet, plot))
    try:
        problem = reading.read(file, index, **reading_keywords(options))
    except doubts.Offer as offer:
        raise InputError(" ".join([str(offer), *map(doubts.shell_word, _other_arguments())])) from None

    from fga_deap import solving

    def deliver(result: Any) -> None:
        with ExitStack() as afterwards:  # the files are written even if nobody reads the output
            for write, path in reversed(writers):
                afterwards.callback(write, path, problem, result)
            click.echo((report.result_json if as_json else report.summary)(problem, result))

    try:
        with _progress_bar(options) as callback:
            result = solving.solve(problem, callback=callback, **options)
    except (Interrupted, WorkerError) as error:
        if error.result is not None:
            deliver(error.result)
        if options["checkpoint"] is not None and os.path.exists(options["checkpoint"]):
            click.echo("The same command resumes this run.", err=True)
        raise
    deliver(result)


def _other_arguments() -> Iterator[str]:
    """The flags of this command that have nothing to do with reading, as they were given."""
    context = click.get_current_context()
    for option in context.command.params:
        name = str(option.name)
        given = context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        if given and name not in (*FLAGS, "file", "index"):
            for value in context.params[name] if option.multiple else [context.params[name]]:
                yield from option.opts[:1] if value is True else (option.opts[0], str(value))


def _check_apart(paths: list[tuple[str, str | None]]) -> None:
    given = [(name, path) for name, path in paths if path is not None]
    for (first, one), (second, other) in combinations(given, 2):
        if os.path.realpath(one) == os.path.realpath(other):
            raise InputError(f"{second} would overwrite {first}: both are {other}")


@contextmanager
def _progress_bar(options: dict[str, Any]) -> Iterator[Any]:
    """A callback that draws on a terminal's stderr; elsewhere None."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    names = {"seconds": "time_limit", "generation": "generations", "evaluations": "evaluations"}
    limits = {field: options[name] for field, name in names.items() if options[name]}
    layout = "{percentage:3.0f}%|{bar}| {elapsed} {desc}" if limits else "{elapsed} {desc}"
    tqdm.monitor_interval = 0  # no thread, as workers are forked
    with tqdm(total=1, bar_format=layout, leave=False, miniters=0, delay=0.01) as bar:

        def draw(progress: Any) -> None:
            share = max((getattr(progress, field) / limit for field, limit in limits.items()), default=0)
            bar.set_description_str(f"generation {progress.generation:,}, best {progress.best:.12g}", False)
            bar.update(min(share, 1) - bar.n)

        draw.only_displays = True  # type: ignore[attr-defined]  # so it is no reason to run the loop
        yield draw

"""`fga-deap run`."""

import os
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import decode_source
from pathlib import Path

import click

from fga_deap.base.errors import InputError


@click.command(context_settings={"allow_interspersed_args": False})
@click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    help="By default one a core, a slot of the hostfile, or a task of the Slurm job.",
)
@click.option("--hostfile", metavar="F", help="Run the workers on these hosts, through ssh.")
@click.option("--tunnel", is_flag=True, help="Send SCOOP's traffic through the ssh connections.")
@click.argument("script")
@click.argument("args", nargs=-1, type=click.UNPROCESSED)
def run(workers: int | None, hostfile: str | None, tunnel: bool, script: str, args: tuple[str, ...]) -> None:
    """Run a Python SCRIPT, with workers for `fga.scoop_map` and `scoop.futures`.

    The exit status is the script's. Only peers with the run's own key are heard, and the work of a lost
    worker or host is done again.
    """
    from fga_deap.parallel.workers import open_workers

    try:
        source = decode_source(Path(script).read_bytes())
    except (OSError, SyntaxError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not Python source"
        raise InputError(f"cannot read the script {script}: {cause}") from error
    sys.argv = [script, *args]
    if not sys.flags.safe_path:  # as `python` does
        sys.path[0] = os.path.dirname(os.path.realpath(script))
    path = os.path.abspath(script)
    with _failing_as_python():
        guarded = "__main__" in compile(source, path, "exec").co_consts  # or importing it would run it
    with open_workers(workers, hostfile, tunnel, path, source if guarded else ""), _failing_as_python():
        runpy.run_path(path, run_name="__main__")


@contextmanager
def _failing_as_python() -> Iterator[None]:
    """Show a script's exception with only its own frames, and exit with status 1."""
    try:
        yield
    except Exception as error:
        trace = error.__traceback__
        while trace and trace.tb_frame.f_globals.get("__name__") in (__name__, "runpy"):
            trace = trace.tb_next
        sys.excepthook(type(error), error.with_traceback(trace), trace)
        sys.exit(1)

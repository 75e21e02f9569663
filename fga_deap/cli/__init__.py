"""The command line. Its modules import the heavy libraries only once a command runs."""

import io
import sys
from typing import Any

import click

from fga_deap.base.errors import InputError, NoAnswer, WorkerError
from fga_deap.cli.bench import bench
from fga_deap.cli.compile import compile_all
from fga_deap.cli.generate import generate
from fga_deap.cli.run import run
from fga_deap.cli.solve import solve


class _Commands(click.Group):
    """Turns our exceptions into one message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show loses no answer
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except (InputError, NoAnswer, WorkerError, MemoryError) as error:
            cause = "out of memory" if isinstance(error, MemoryError) else error
            click.echo(f"Error: {cause}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except KeyboardInterrupt:
            from fga_deap.base.interrupts import last_signal

            ctx.exit(128 + last_signal())


@click.group(
    cls=_Commands,
    commands=[solve, bench, generate, run, compile_all],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="fga-deap")
def main() -> None:
    """Genetic algorithms for the knapsack, the multiple knapsack and the p-median problem."""

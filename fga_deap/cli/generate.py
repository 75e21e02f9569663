"""`fga-deap generate`."""

from typing import Any

import click

import fga_deap

_seed = click.option("--seed", type=click.IntRange(0), metavar="S", help="Repeats an instance.")
_output = click.option("--output", "-o", metavar="F", help="Write to this file, not to standard output.")
_tightness = click.option("--tightness", default=0.5, help="The share of all weight that fits.")


@click.group(context_settings={"show_default": True})
def generate() -> None:
    """Write a random instance as JSON."""


@generate.command()
@click.option("--items", "-n", default=100)
@click.option("--resources", "-m", default=5)
@_tightness
@click.option("--profits", type=click.Choice(["correlated", "strong", "uncorrelated"]), default="correlated")
@click.option("--density", default=1.0, help="The share of weights that are not zero.")
@click.option("--decimals", default=0, help="Decimal places of every number.")
@click.option("--conflicts", default=0, help="So many pairs of items exclude each other.")
@click.option("--dependencies", default=0, help="So many rules make one item need another.")
@click.option("--groups", default=0, help="So many groups of five, with exactly one chosen.")
@click.option("--minimums", default=0, help="So many totals must reach a minimum.")
@click.option("--quantity", default=1, help="An item has up to so many units.")
@_seed
@_output
def knapsack(output: str | None, **options: Any) -> None:
    """Items that use several resources."""
    _write(fga_deap.generate_knapsack(**options), output)


@generate.command("multiple-knapsack")
@click.option("--items", "-n", default=100)
@click.option("--knapsacks", "-k", default=5)
@_tightness
@click.option("--correlated/--uncorrelated", default=True, help="Whether profits follow weights.")
@click.option("--identical", is_flag=True, help="An item has the same profit in every knapsack.")
@click.option("--limits", default=1, help="How many limits a knapsack has, such as weight and volume.")
@click.option("--eligibility", default=1.0, help="The share of knapsacks that an item is allowed in.")
@_seed
@_output
def multiple_knapsack(output: str | None, **options: Any) -> None:
    """Items to share out among several knapsacks."""
    _write(fga_deap.generate_multiple_knapsack(**options), output)


@generate.command("p-median")
@click.option("--points", "-n", default=100)
@click.option("-p", "p", default=5, help="How many sites to open.")
@click.option("--clusters", default=0, help="Scatter the points around so many centres; 0 is uniform.")
@click.option("--max-demand", default=1, help="Demands run from 1 to this.")
@click.option("--sites", type=int, help="Draw so many sites apart from the customers.")
@click.option("--opening-cost", type=int, help="What a site costs to open, on average.")
@click.option("--free-p", is_flag=True, help="Let the opening costs decide how many sites open.")
@click.option("--load-factor", type=float, help="Give capacities, of which the demand fills this share.")
@click.option("--max-distance", type=float, help="No customer may be farther from its site.")
@click.option("--rules", default=0, help="So many random rules on the sites.")
@_seed
@_output
def pmedian(output: str | None, free_p: bool, p: int, **options: Any) -> None:
    """Points in a square, by default each a customer and a site."""
    _write(fga_deap.generate_pmedian(p=None if free_p else p, **options), output)


def _write(problem: Any, output: str | None) -> None:
    from fga_deap.base.files import write_atomically
    from fga_deap.formats.writing import instance_json

    text = instance_json(problem).rstrip("\n") + "\n"
    if output is None:
        click.echo(text, nl=False)
    else:
        write_atomically(output, text.encode())

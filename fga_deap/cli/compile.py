"""`fga-deap compile`."""

import click


@click.command("compile")
def compile_all() -> None:
    """Compile everything now, so that no later run waits. It takes a few minutes.

    The code is kept in NUMBA_CACHE_DIR, or else beside the installed source, and suits this kind of CPU.
    """
    from fga_deap.base.kernel_cache import writable_folder
    from fga_deap.experiments.rehearsal import PARTS

    folder = writable_folder()
    for number, (name, rehearse) in enumerate(PARTS.items(), 1):
        click.echo(f"{number}/{len(PARTS)} {name}", err=True)
        rehearse()
    click.echo(f"The compiled code is under {folder}")

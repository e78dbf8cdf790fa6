"""`codo repl`, and `codo` alone."""

import click

from codo.frontends.cli import options
from codo.frontends.repl.terminal import GRAPHICS


@click.command("repl")
@click.argument("file", required=False)
@click.option(
    "--graphics", type=click.Choice(GRAPHICS, case_sensitive=False), default="auto", envvar="CODO_GRAPHICS",
    show_envvar=True, help="How to draw; by default, in the best way that the terminal has.",
)  # fmt: skip
@options.max_steps
def command(file: str | None, graphics: str, max_steps: int) -> None:
    """Type statements and see them drawn.

    With FILE, a path or a bundled example's name, start with that file's names. `codo` alone is `codo repl`.
    """
    if file == "-":
        raise click.UsageError("the REPL reads standard input anyway: leave out the -")
    from codo.frontends.repl.loop import Repl

    Repl(graphics, max_steps).run(file)

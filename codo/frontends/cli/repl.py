"""`codo repl`, and `codo` alone."""

import click


@click.command("repl")
@click.argument("file", required=False)
def command(file: str | None) -> None:
    """Type statements and see them drawn. `codo` alone does the same.

    With FILE, a path or a bundled example's name, start with that file's names.
    """

"""`codo examples`."""

import click

from codo.frontends.examples import examples, listing
from codo.support.errors import CodoError, did_you_mean


@click.command("examples")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the bundled programs, or print one."""
    bundled = examples()
    if name is None:
        print(listing())
    elif example := bundled.get(name.lower().removesuffix(".codo")):
        print(example.path.read_text(encoding="utf-8"), end="")
    else:
        hint = did_you_mean(name, bundled) or "codo examples lists them"
        raise CodoError(f"there is no example called {name}", hint=hint)

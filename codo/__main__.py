"""`python -m codo` is the `codo` command."""

from codo.frontends.cli import main

main()

"""The ways to reach the interpreter: command line, REPL, notebook, viewer and Python API."""

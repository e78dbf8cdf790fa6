"""The REPL. `loop` reads inputs from `prompt` or `lines`, and gives them to the `shell`, which owns a `workspace`.

The modules that the prompt needs import nothing heavy until the language has loaded in the background.
"""

"""Questions about shapes and systems whose answers are numbers."""

"""From a shape to pixels."""

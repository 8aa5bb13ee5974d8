"""Events laid out as grids to type into, and the way from a changed grid back to events."""

"""One network at one point in time, with the networks that have passed to it."""

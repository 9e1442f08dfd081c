"""Newton iteration, step control and linear solves."""

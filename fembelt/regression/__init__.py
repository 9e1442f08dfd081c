"""Constants of a rubber from its test curves: see docs/rubber.md."""

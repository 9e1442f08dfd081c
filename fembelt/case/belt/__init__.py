"""The belt as a case gives it: its section, its layers and its marking."""

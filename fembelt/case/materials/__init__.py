"""The materials' constants, and which layer is made of which."""

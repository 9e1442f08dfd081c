"""Tensor formulas as compiled vector code: see docs/kernels.md."""

"""What is measured on one converged state."""

"""Many runs at once: sweeps, and the checks against published results."""

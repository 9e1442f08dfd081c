"""Materials, the solid, inertia and contact: each gives a residual and a tangent."""

"""V-belt drives by the procedure of Lou Wen-gao, "Optimum design for general V-belt transmission"."""

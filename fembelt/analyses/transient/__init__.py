"""Running in time. `steps` takes one step, and the driver's angle or the clock sets the pace."""

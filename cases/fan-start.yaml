# A heavy fan, started direct on line: the motor is up to speed in 0.3 s, and the belts slide until the fan has caught up.
# The fan's torque is taken as rising with its speed, which `damping` gives.
name: Fan, started direct on line
belt: {marking: SPA 2000, count: 2}
pulleys:
  driver: {diameter: 140 mm}
  driven: {diameter: 280 mm, inertia: 4 kg*m^2, damping: 1.2 N*m*s/rad}
contact: {friction: 0.3}
mount: {frequency: 38 Hz}
run:
  schedule:
    - {time: 0 s, speed: 0 rpm}
    - {time: 0.3 s, speed: 1450 rpm}
    - {time: 4 s, speed: 1450 rpm}

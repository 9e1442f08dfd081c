# A drive as its fitter knows it: the belts' marking, a calliper's readings and a tension gauge's.
name: Pump drive
belt: {marking: SPA 2000, count: 2}
pulleys:
  driver: {outside_diameter: 146 mm}
  driven: {outside_diameter: 286 mm}
contact: {friction: 0.3}
mount: {frequency: 38 Hz}
run: {speed: 1450 rpm, power: 7.5 kW, service_factor: 1.3}

# An engine's ribbed belt on six pulleys, with a spring tensioner on an arm, as in a belt maker's report.
name: Engine accessory drive
belt: {section: PK, ribs: 8}
pulleys:
  crank: {at: [0, 0], diameter: 162 mm}
  tensioner:
    at: [-163.49, 79.2]
    outside_diameter: 75 mm
    side: back
    tensioner: {pivot: [-250, 104], torque: 22.54 N*m, stiffness: 0.484 N*m/deg}
  alternator: {at: [-267, 241], diameter: 57 mm, power: 3.61 kW}
  upper_idler: {at: [0, 272.5], outside_diameter: 75 mm, side: back}
  compressor: {at: [184, 314.6], diameter: 152 mm, power: 2.7 kW}
  lower_idler: {at: [143, 140], outside_diameter: 75 mm, side: back}
contact: {friction: 0.5}
run: {speed: 800 rpm}

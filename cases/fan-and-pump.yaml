# A motor drives a fan and a pump through one SPA belt, which a dead weight keeps taut.
name: Fan and pump
belt: {section: SPA, length: 2000 mm}
pulleys:
  motor: {at: [0, 0], diameter: 160 mm}
  idler: {at: [230, 0], outside_diameter: 170 mm, side: back, tensioner: {direction: 90 deg, force: 300 N}}
  pump: {at: [480, 0], diameter: 125 mm, load_torque: 12 N*m}
  fan: {at: [240, 420], diameter: 140 mm, power: 2.2 kW}
run: {speed: 1450 rpm}

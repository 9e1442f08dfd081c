# A flat belt on five pulleys, one of them a back idler: string theory gives its tensions and speeds.
name: Flat belt on five pulleys
belt:
  section: {top_width: 30 mm, height: 1 mm, angle: 0 deg, datum_depth: 0.5 mm}
  length: 1918.96 mm
  layers: [{material: web, thickness: 1 mm}]
materials:
  web: {model: linear, young: 500 MPa, poisson: 0, strain: engineering, density: 1200 kg/m^3}
pulleys:
  motor: {at: [0, 0], diameter: 160 mm}
  idler: {at: [230, 20], outside_diameter: 79 mm, side: back}
  pump: {at: [480, 0], diameter: 120 mm, load_torque: 4 N*m}
  fan: {at: [400, 330], diameter: 100 mm, load_torque: 2.5 N*m}
  generator: {at: [60, 300], diameter: 140 mm, load_torque: 3 N*m}
contact: {friction: 0.6}
run: {speed: 1500 rpm}

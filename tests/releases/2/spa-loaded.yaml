# The thesis belt at a working tension and a real load.
name: SPA under load
belt:
  section: {top_width: 13 mm, height: 10 mm, angle: 40 deg, datum_depth: 5 mm}
  length: 2000 mm
  layers:
    - {material: fibre, thickness: 5 mm}
    - {material: rubber, thickness: 5 mm}
materials:
  fibre: {model: linear, young: 564.5 MPa, poisson: 0.33, strain: log, density: 2070 kg/m^3}
  rubber: {model: mooney-rivlin, young: 6 MPa, poisson: 0.4, density: 1270 kg/m^3}
pulleys:
  driver: {diameter: 180 mm}
  driven: {diameter: 180 mm}
contact: {friction: 0.3}
mount: {centre_distance: 740 mm, seated: true}
run:
  method: steady
  speed: 100 rpm
  load_torque: 40 N*m

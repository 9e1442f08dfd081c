# The fatigue rig of Chu (2007): an SPA-2000 belt at 30 m/s, tensioned by a dead weight, with no brake.
name: Fatigue rig
belt: {section: SPA, length: 2000 mm}
pulleys:
  driver: {diameter: 180 mm}
  driven: {diameter: 180 mm}
contact: {friction: 0.3}   # an estimate
mount: {shaft_load: 200 kgf, seated: true}
run: {method: steady, speed: 3183 rpm, load_torque: 0 N*m, hold: shaft_load}
checks: false   # a test that is meant to break the belt, and no drive to copy

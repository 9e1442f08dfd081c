# An ordinary reducing drive: a four-pole motor passes 5.5 kW through one standard SPA belt.
name: Industrial drive
belt: {section: SPA, length: 2000 mm}
pulleys:
  driver: {diameter: 160 mm}
  driven: {diameter: 315 mm}
contact: {friction: 0.3}
mount: {span_tension: 450 N}
run: {method: steady, speed: 1450 rpm, power: 5.5 kW}

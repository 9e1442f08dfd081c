# Three 5V belts under one tie band carry 50 hp, at the tension that the makers recommend.
name: Banded drive
belt: 3/5V1000
pulleys:
  driver: {outside_diameter: 12.4 in}
  driven: {outside_diameter: 21.1 in}
contact: {friction: 0.3}
mount: {tension: recommended}
run: {speed: 1160 rpm, power: 50 hp}

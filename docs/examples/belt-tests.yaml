# The SPA belt of Chu (2007), as a belt maker would enter it.
name: SPA-2000
length: 2000 mm
area: 0.936 cm^2
mass_per_length: 0.1237 kg/m
cord_depth: 1 mm          # from the belt's back

break_load: 584 kgf       # or a list, one value for each specimen
break_strain: 10.88 %

test_pulley: 180 mm
test_speed: 30 m/s
tests:                    # or the name of a CSV file
  - {load: 200 kg, life: 82 h}
  - {load: 180 kg, life: 150 h}

pulleys: [90, 100, 112, 118, 125, 132, 140, 150, 160, 180, 200, 224, 250, 280, 315]

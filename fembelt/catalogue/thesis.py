"""The peak von Mises stresses that the thesis prints for its finite-element model.

Source: Chu En-Yi, Fatigue Test and Stress Analysis of V-Belts, MSc thesis, National Cheng Kung University, 2007,
chapter 4.
"""

CASE_0_PEAK_MPA = 97.856  # mounted at a centre distance of 870 mm
CASE_1_PEAK_MPA = 118.853  # driven at 35 rad/s against 40 N mm; the thesis does not say at what instant

# The driver's travel in mm, and the peak in MPa. The thesis does not print where the travel starts.
MOUNTING_POINTS = [(103.073, 7.649), (241.425, 24.471)]

"""V-belt drives by the procedure of Lou Wen-gao, "Optimum design for general V-belt transmission".

Lou works a conveyor twice. His optimum (212/630 mm, 6300 mm, 5 belts) breaks his own limit on the centres, and his
conventional design (200/630 mm, 2800 mm, 6 belts) needs seven belts, by his own rating too.
"""

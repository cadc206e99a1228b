"""South Africa as it turned out, from 2015 to 2023.

The national accounts and the budget are the South African Reserve Bank's, and industries and the
censuses are Statistics South Africa's. The ratios and the regions are our own processing.
"""

YEARS = range(2016, 2024)

# Real growth in each of those years, in per cent.
GDP = (0.66, 1.16, 1.56, 0.26, -6.17, 4.96, 1.91, 0.7)
DEMAND = {
    "consumption": (0.68, 1.71, 3.16, 1.28, -6.12, 6.15, 2.46, 0.72),
    "government_consumption": (2.02, -0.28, 1.09, 1.84, 0.93, 0.59, 0.62, 1.87),
    "investment": (-1.93, -2.03, -1.21, -1.74, -14.77, -0.45, 4.79, 3.86),
    "exports": (0.41, -0.27, 2.75, -3.31, -12.0, 9.65, 6.82, 3.73),
    "imports": (-4.13, 1.53, 3.48, 0.55, -17.57, 9.61, 14.98, 3.95),
}
INDUSTRIES = {
    "agriculture": (-5.15, 19.08, 0.49, -6.52, 17.26, 5.57, 2.04, -4.78),
    "mining": (-3.39, 2.4, -0.8, -0.68, -12.21, 12.9, -7.3, -0.45),
    "manufacturing": (0.45, -0.19, 1.52, -0.7, -12.14, 6.93, -0.44, 0.26),
    "utilities": (-3.6, 0.3, 0.91, -3.33, -5.73, 2.3, -2.85, -4.05),
    "construction": (1.41, -5.72, -1.51, -3.36, -17.58, -2.2, -3.24, -0.12),
    "trade": (1.57, -1.34, 1.01, -0.42, -12.24, 6.75, 3.38, -1.83),
    "transport": (1.51, 1.04, 2.91, -0.56, -15.49, 5.91, 8.58, 4.15),
    "finance": (1.77, 2.47, 3.46, 2.17, 0.55, 2.82, 3.29, 1.62),
    "government": (1.92, 1.4, 1.93, 1.26, 1.05, -0.94, 0.39, 0.53),
    "personal services": (1.24, 1.32, 0.61, 1.31, -2.06, 5.79, 2.52, 1.76),
}

# In per cent of GDP, from 2015. Debt is gross, at the end of the year.
BALANCE = (-3.9, -3.8, -4.1, -3.5, -5.6, -9.5, -5.4, -4.2, -6.0)
DEBT = (45.2, 47.1, 48.6, 51.5, 56.1, 68.9, 68.7, 70.8, 73.4)

INFLATION = 4.85  # of household consumption, per cent a year
POPULATION = {
    "A1": 1.87,
    "A2": 1.74,
    "B1": 1.46,
    "B2": 1.84,
    "B3": 1.35,
    "B4": 1.63,
}  # per cent a year
CENSUS_YEAR = 2022  # that growth is from 2011 to this year

"""South Africa as it turned out, from 2015.

The budget is the South African Reserve Bank's. The national accounts, the labour force survey and
the censuses are Statistics South Africa's. The ratios and the regions are our own processing.
"""

YEARS = range(2016, 2026)

# Real growth in each of those years, in per cent. GDP is value added.
GDP = (0.83, 1.16, 1.64, 0.22, -5.79, 4.53, 2.12, 0.74, 0.49, 1.11)
DEMAND = {
    "consumption": (0.68, 1.71, 3.16, 1.28, -6.12, 6.0, 2.64, 0.23, 0.98, 3.56),
    "government_consumption": (2.02, -0.28, 1.09, 1.84, 0.93, 0.6, 0.74, 1.86, -0.08, -0.22),
    "investment": (-1.93, -2.03, -1.21, -1.74, -14.77, -0.33, 5.88, 3.03, -3.9, -2.21),
    "exports": (0.41, -0.27, 2.75, -3.31, -12.0, 9.69, 7.76, 5.11, -2.75, -2.45),
    "imports": (-4.13, 1.53, 3.48, 0.55, -17.57, 9.7, 14.97, 3.93, -6.41, 1.14),
}
LABOUR_FORCE = (2.13, 3.51, 0.93, 1.92, -6.91, 4.71, 4.6, 4.38, 2.49, 0.15)
UNEMPLOYMENT = (
    25.35,
    26.72,
    27.46,
    27.13,
    28.69,
    29.44,
    34.27,
    33.51,
    32.37,
    32.6,
    32.38,
)  # per cent, from 2015

# Industries, the budget and prices are known to this year.
LAST_IN_DETAIL = 2023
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

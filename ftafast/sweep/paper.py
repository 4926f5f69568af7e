"""The figures in Tables 1 and 2 of Hanneforth, Maletti and Quernheim (TTATT 2013)."""

from .plan import Plan

SETTINGS = ("A", "B")

# By n: the observed peak density and its interval.
PEAKS = {
    2: (0.6264, 0.5769, 0.6804),
    3: (0.2570, 0.2091, 0.3159),
    4: (0.1334, 0.1024, 0.1737),
    5: (0.0855, 0.0642, 0.1138),
    6: (0.0635, 0.0475, 0.0848),
    7: (0.0501, 0.0380, 0.0662),
    8: (0.0408, 0.0317, 0.0526),
    9: (0.0342, 0.0272, 0.0430),
    10: (0.0282, 0.0231, 0.0343),
    11: (0.0251, 0.0208, 0.0303),
    12: (0.0212, 0.0182, 0.0248),
    13: (0.0189, 0.0162, 0.0219),
}

# By density and n.
TRIM_PERCENT = {
    0.01: {7: 7, 8: 11, 9: 18, 10: 27, 11: 38, 12: 50, 13: 64},
    0.05: {6: 68, 7: 82, 8: 92, 9: 98, 10: 99, 11: 100, 12: 100, 13: 100},
    0.1: {4: 54, 6: 90, 7: 96, 8: 99, 9: 99, 10: 100, 11: 100, 12: 100, 13: 100},
    0.25: {4: 83, 6: 97, 7: 98, 8: 99, 9: 100, 10: 100, 11: 100, 12: 100, 13: 100},
    0.5: {2: 47, 4: 88, 6: 96, 7: 98, 8: 100, 9: 100, 10: 100, 11: 100, 12: 100, 13: 100},
}


def applies(plan: Plan, setting: str) -> bool:
    """Whether a sweep draws from the paper's model, so that these figures are comparable."""
    return setting in SETTINGS and plan.design.leaf_density == plan.design.final_density == 0.5

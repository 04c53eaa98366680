"""Writes tests/fixtures/bill_corners.json: a home battery's true best saving where the bill has corners, by HiGHS.

Run from the project's root, with numpy and scipy. tests/battery/bill_corners.rs makes the same year.
"""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from tiers_and_ratchets import HOURS, MONTH, ONE_WAY

USABLE_KWH, POWER_KW = 11.0, 5.0
HOUR = np.arange(HOURS)
PERIOD = np.select([HOUR % 24 < 5, (HOUR % 24 >= 17) & (HOUR % 24 < 21)], [0, 2], 1)
PERIOD_PER_KWH = np.array([0.12, 0.17, 0.36])
IMPORT_PER_KWH = PERIOD_PER_KWH[PERIOD]
TABLE_PER_KWH = np.where(PERIOD == 2, 0.34 - 0.03 * (HOUR % 24 - 17), 0.02 + 0.002 * np.abs(HOUR % 24 - 12))
SURPLUS_PER_KWH, NON_BYPASSABLE_PER_KWH, MINIMUM_PER_MONTH = 0.04, 0.02, 45.0

BY_MONTH = sparse.csr_matrix((np.ones(HOURS), (MONTH, HOUR)))
BY_MONTH_AND_PERIOD = sparse.csr_matrix((np.ones(HOURS), (3 * MONTH + PERIOD, HOUR)))

# A bill is the costs of the hourly imports, the hourly exports and its own variables, then rows in those three that
# may not be above their limits.
Bill = tuple[list[np.ndarray], list[list], np.ndarray]


def monthly_netting() -> Bill:
    """Its variables are each month's and period's billed kWh, and then its surplus."""
    costs = np.concatenate([np.tile(PERIOD_PER_KWH, 12), np.full(36, -SURPLUS_PER_KWH)])
    rows = [[BY_MONTH_AND_PERIOD, -BY_MONTH_AND_PERIOD, sparse.hstack([-sparse.eye(36), sparse.eye(36)])]]
    return [np.zeros(HOURS), np.zeros(HOURS), costs], rows, np.zeros(36)


def expiring_credit() -> Bill:
    """The credit used in each month is at most its energy charges, and at most what has been earned so far."""
    so_far = sparse.csr_matrix(np.tri(12))
    charges = BY_MONTH @ sparse.diags(IMPORT_PER_KWH - NON_BYPASSABLE_PER_KWH)
    rows = [[-charges, None, sparse.eye(12)], [None, -so_far @ BY_MONTH @ sparse.diags(TABLE_PER_KWH), so_far]]
    return [IMPORT_PER_KWH, np.zeros(HOURS), -np.ones(12)], rows, np.zeros(24)


def banked_energy() -> Bill:
    """In each period, the kWh billed so far cover the net use so far."""
    so_far = sparse.kron(np.tri(12), sparse.eye(3))
    rows = [[so_far @ BY_MONTH_AND_PERIOD, -so_far @ BY_MONTH_AND_PERIOD, -so_far]]
    return [np.zeros(HOURS), np.zeros(HOURS), np.tile(PERIOD_PER_KWH, 12)], rows, np.zeros(36)


def minimum_bill() -> Bill:
    """Each month's bill is at least its charges, and at least the minimum."""
    charges, unpaid = BY_MONTH @ sparse.diags(IMPORT_PER_KWH), sparse.csr_matrix((12, HOURS))
    rows = [[charges, unpaid, -sparse.eye(12)], [None, None, -sparse.eye(12)]]
    return [np.zeros(HOURS), np.zeros(HOURS), np.ones(12)], rows, np.repeat([0, -MINIMUM_PER_MONTH], 12)


BILLS: dict[str, Callable[[], Bill]] = {
    "monthly netting": monthly_netting,
    "expiring credit": expiring_credit,
    "banked energy": banked_energy,
    "minimum bill": minimum_bill,
}


def flows_kw(size_kw: float) -> tuple[np.ndarray, np.ndarray]:
    """Use and solar output in each hour."""
    summer = np.sin(np.pi * HOUR / HOURS) ** 2
    day = np.maximum(np.sin(np.pi * (HOUR % 24 - 6) / 12), 0)
    evening = np.maximum(np.sin(np.pi * (HOUR % 24 - 12) / 12), 0)
    load = 0.4 + (0.6 + 0.8 * summer) * evening + 0.5 * (HOUR * HOUR % 101) / 101
    return load, size_kw * day * (0.5 + 0.3 * summer) * (0.3 + 0.7 * (HOUR // 24 * 7 % 11) / 10)


def lowest_bill(bill: Bill, size_kw: float, power_kw: float) -> float:
    """The variables are charge, discharge, store, import and export by the hour, and then the bill's own."""
    (costs, rows, limits), (load, solar), same = bill, flows_kw(size_kw), sparse.eye(HOURS)
    balances = [
        [-same, same, None, same, -same, None],
        [-ONE_WAY * same, same / ONE_WAY, same - sparse.eye(HOURS, k=-1), None, None, None],
    ]
    matrix = sparse.bmat(balances + [[None, None, None, *row] for row in rows], format="csr")
    cost = np.concatenate([np.zeros(3 * HOURS), *costs])
    upper = np.full(len(cost), np.inf)
    upper[: 3 * HOURS] = np.concatenate([solar.clip(0, power_kw), np.repeat([power_kw, USABLE_KWH], HOURS)])
    # Nothing is bought only to be sold in the same hour.
    upper[4 * HOURS : 5 * HOURS] = (solar - load + power_kw).clip(0)
    bounds, flows = np.column_stack([np.zeros(len(cost)), upper]), np.concatenate([load - solar, np.zeros(HOURS)])
    return linprog(cost, matrix[2 * HOURS :], limits, matrix[: 2 * HOURS], flows, bounds).fun


def main() -> None:
    solved = []
    for name, make in BILLS.items():
        for size_kw in [3, 5, 7]:
            idle, best = (lowest_bill(make(), size_kw, power_kw) for power_kw in [0, POWER_KW])
            solved.append({"name": name, "sizeKw": size_kw, "idleBill": round(idle, 2), "bestSaving": round(idle - best, 2)})
    Path("tests/fixtures/bill_corners.json").write_text(json.dumps(solved, indent=2) + "\n")


if __name__ == "__main__":
    main()

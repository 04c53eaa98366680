"""Writes data/tariffs/{utilities,utility_zips}.tsv.

Usage: utility_zips.py PUBLIC_FILES. Its folder prices/ holds NREL's lists, and the California Energy Commission's
BuildingClimateZonesByZIPCode saved as CSV. Needs numpy and zipcodes.

NREL's lists name every utility that touches a ZIP code, and miss some ZIP codes. Where they name several, a city's own
utility wins in that city, and otherwise the one that most often serves nearby ZIP codes alone. Where they name none,
the neighbours decide.
"""

import csv
import gzip
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import zipcodes
from baseline_regions import BaselineRegions

OUT = Path(__file__).resolve().parents[2] / "data" / "tariffs"
NEIGHBOURS = 8
# EIA number: key, state, name, standard plan, and the plan that solar customers must take, which may be unlisted.
WITH_PLANS = {
    803: ("aps", "AZ", "Arizona Public Service", "aps-r-tou-e", ""),
    4176: ("eversource", "CT", "Eversource", "eversource-ct-rate-1", ""),
    4226: ("coned", "NY", "Con Edison", "coned-sc-1-residential-nyc", ""),
    5109: ("dte", "MI", "DTE Electric", "dte-d1-residential-full-service", ""),
    5416: ("duke", "NC", "Duke Energy Carolinas", "duke-carolinas-rs", ""),
    6452: ("fpl", "FL", "Florida Power & Light", "fpl-rs-1", ""),
    7140: ("georgia", "GA", "Georgia Power", "georgia-power-r-30", ""),
    11804: ("ngrid", "MA", "National Grid", "national-grid-ma-r1", ""),
    14328: ("pge", "CA", "PG&E", "pge-e-tou-c", "pge-e-elec"),
    14940: ("peco", "PA", "PECO", "peco-rate-r-residential", ""),
    15466: ("xcel", "CO", "Xcel Energy", "xcel-psco-re-tou", ""),
    15477: ("pseg", "NJ", "PSE&G", "pseg-rs-residential-service", ""),
    16572: ("srp", "AZ", "Salt River Project", "srp-e-23-basic", "unlisted"),
    16609: ("sdge", "CA", "SDG&E", "sdge-tou-dr-1", "sdge-ev-tou-5"),
    17609: ("sce", "CA", "Southern California Edison", "sce-domestic-d", "sce-tou-d-prime"),
    19876: ("dominion", "VA", "Dominion Energy", "dominion-va-schedule-1", ""),
}
# California's public utilities, whose prices and export rules are far from the state's: key, name and cities.
PUBLIC = {
    207: ("alameda", "Alameda Municipal Power", ["Alameda"]),
    590: ("anaheim", "Anaheim Public Utilities", ["Anaheim"]),
    1050: ("azusa", "Azusa Light & Water", ["Azusa"]),
    2507: ("burbank", "Burbank Water and Power", ["Burbank"]),
    4003: ("colton", "Colton Electric Utility", ["Colton"]),
    7294: ("glendale", "Glendale Water & Power", ["Glendale"]),
    9216: ("iid", "Imperial Irrigation District", ["El Centro", "Indio", "La Quinta", "Coachella"]),
    11124: ("lodi", "Lodi Electric Utility", ["Lodi"]),
    11208: ("ladwp", "Los Angeles Department of Water and Power", ["Los Angeles"]),
    12745: ("modesto", "Modesto Irrigation District", ["Modesto"]),
    14401: ("paloalto", "City of Palo Alto Utilities", ["Palo Alto"]),
    14534: ("pasadena", "Pasadena Water and Power", ["Pasadena"]),
    15783: ("redding", "Redding Electric Utility", ["Redding"]),
    16088: ("riverside", "Riverside Public Utilities", ["Riverside"]),
    16295: ("roseville", "Roseville Electric Utility", ["Roseville"]),
    16534: ("smud", "Sacramento Municipal Utility District", ["Sacramento"]),
    16655: ("svp", "Silicon Valley Power", ["Santa Clara"]),
    19281: ("turlock", "Turlock Irrigation District", ["Turlock"]),
}
# Listed for whole cities, but serving few of their homes: Corona, Escondido, Merced, Mesa, Moreno Valley, San
# Francisco and Vernon.
MINOR = {4390, 5969, 12312, 12351, 55787, 16612, 19798}
# Cities that the lists give to a neighbouring public utility alone.
EDISON_CITIES = ("Beverly Hills", "Carson", "Culver City", "Long Beach", "Santa Monica", "Topanga", "West Hollywood")
SERVED_BY = {("CA", city): 17609 for city in EDISON_CITIES}
SERVED_BY[("CA", "San Francisco")] = 14328


def main(public: Path) -> None:
    listed: dict[str, set[int]] = defaultdict(set)
    rows: dict[tuple[str, int], dict[str, str]] = {}
    for name in ("iouzipcodes2013", "non_iou_zipcodes_2024"):
        for row in csv.DictReader(gzip.open(public / f"prices/{name}.csv.gz", "rt")):
            eiaid = int(row["eiaid"])
            sells_wires = row["service_type"] != "Energy" and row["ownership"] not in ("Retail Power Marketer", "Federal")
            if sells_wires and eiaid not in MINOR and float(row["res_rate"] or 0) > 0:
                listed[row["zip"].zfill(5)].add(eiaid)
                rows.setdefault((row["state"], eiaid), row)

    def key(state: str, eiaid: int) -> str:
        if eiaid in WITH_PLANS and WITH_PLANS[eiaid][1] == state:
            return WITH_PLANS[eiaid][0]
        return PUBLIC[eiaid][0] if state == "CA" and eiaid in PUBLIC else "other"

    def owns(place: dict[str, str], eiaid: int) -> bool:
        name = rows.get((place["state"], eiaid), {}).get("utility_name", "")
        cities = PUBLIC[eiaid][2] if eiaid in PUBLIC else []
        return place["city"] in cities or name.split(" - ")[0] in (f"{kind} of {place['city']}" for kind in ("City", "Town"))

    baselines = BaselineRegions(public / "prices/BuildingClimateZonesByZIPCode.csv")
    served: dict[str, str] = {}
    for state in sorted({utility[1] for utility in WITH_PLANS.values()}):
        places = [p for p in zipcodes.list_all() if p["state"] == state and float(p["lat"])]
        alone = [p for p in places if len(listed[p["zip_code"]]) == 1 and p["zip_code_type"] == "STANDARD"]
        at = lambda p: complex(float(p["long"]) * np.cos(np.radians(float(places[0]["lat"]))), float(p["lat"]))
        points = np.array([at(p) for p in alone])
        for place in places:
            distances = np.abs(points - at(place))
            votes: Counter[int] = Counter()
            for index in np.argsort(distances, kind="stable")[:NEIGHBOURS]:
                votes[min(listed[alone[index]["zip_code"]])] += 1 / (distances[index] + 0.05)
            named = listed[place["zip_code"]]
            investor_owned = lambda eiaid: rows.get((state, eiaid), {}).get("ownership") == "Investor Owned"
            best = max(sorted(named or votes), key=lambda e: (owns(place, e), votes[e], investor_owned(e)))
            best = SERVED_BY.get((state, place["city"]), best)
            others = sorted({key(state, eiaid) for eiaid in named} - {key(state, best)})
            served[place["zip_code"]] = ",".join(baselines.with_region(k, place) for k in [key(state, best), *others])

    runs: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for zip_code, keys in sorted(served.items()):
        prefix = runs[zip_code[:3]]
        if not prefix or prefix[-1][1] != keys:
            prefix.append((zip_code[3:] if prefix else "00", keys))
    source = "# From NREL's utility rates by ZIP code (investor-owned 2013, others 2024; CC BY 4.0).\n"
    source += "# Generated by scripts/data/utility_zips.py.\n"
    lines = [f"{p}\t{' '.join(':'.join(run) for run in r)}\n" for p, r in runs.items() if r != [("00", "other")]]
    (OUT / "utility_zips.tsv").write_text(
        "# Who serves each ZIP code. After its first three digits come runs, each with the last two digits at which it\n"
        "# starts and its utilities, the likeliest first. A baseline region follows a slash: it is an estimate from the\n"
        "# California Energy Commission's climate zones, made by scripts/data/baseline_regions.py.\n"
        f"{source}prefix\truns\n{''.join(lines)}"
    )
    lines = ["\t".join([u[0], str(eiaid), *u[1:]]).rstrip() for eiaid, u in WITH_PLANS.items()]
    for eiaid, (short, name, _) in PUBLIC.items():
        prices = [f"{float(rows['CA', eiaid][column]):.4f}" for column in ("res_rate", "comm_rate")]
        lines.append("\t".join([short, str(eiaid), "CA", name, "", "", *prices]))
    (OUT / "utilities.tsv").write_text(
        "# Utilities with built-in plans, and California's public ones with their average prices in 2024.\n"
        f"{source}key\teiaid\tstate\tname\tstandard_plan\tsolar_plan\thome_price\tbusiness_price\n" + "\n".join(lines) + "\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))

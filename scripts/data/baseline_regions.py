"""Estimates each California ZIP code's baseline region from its building climate zone, for utility_zips.py.

SCE's regions carry the zones' numbers. SDG&E's and PG&E's have borders of their own, and PG&E's follow counties and
elevation. The rules below are a model's approximation of those, and are not checked against the utilities' lists.
"""

import csv
import math
from pathlib import Path

import zipcodes

Place = dict[str, str]

SCE = {zone: str(zone) for zone in (5, 6, 8, 9, 10, 13, 14, 15, 16)}
SDGE = {6: "Coastal", 7: "Coastal", 8: "Coastal", 10: "Inland", 14: "Mountain", 15: "Desert"}
PGE = {1: "T", 2: "X", 3: "T", 4: "X", 5: "T", 6: "T", 11: "S", 12: "S", 13: "R", 14: "R", 16: "Y"}
# Counties and cities whose part of a zone lies in another region.
PGE_EXCEPTIONS = {
    1: {"V": {"Humboldt County"}},
    2: {"P": {"Lake County"}, "Y": {"Humboldt County", "Trinity County"}},
    3: {"X": {"Fremont", "Hayward", "Newark", "Union City", "Menlo Park", "Redwood City", "San Carlos", "San Mateo"}},
    11: {"P": {"Nevada County"}, "R": {"Glenn County", "Shasta County", "Tehama County"}},
    12: {
        "S": {"Antioch", "Brentwood", "Discovery Bay", "Oakley", "Pittsburg"},
        "X": {"Alameda County", "Contra Costa County"},
        "R": {"Mariposa County", "Merced County"},
    },
    13: {"W": {"Kern County", "Kings County", "Tulare County"}},
}
REGIONS = {"pge": PGE, "sce": SCE, "sdge": SDGE}


def remoteness(a: Place, b: Place) -> tuple[bool, bool, float]:
    """The city counts before the distance, since some post-office boxes are placed at their county's middle."""
    north = float(a["lat"]) - float(b["lat"])
    east = (float(a["long"]) - float(b["long"])) * math.cos(math.radians(float(a["lat"])))
    return a["zip_code"] != b["zip_code"], a["city"] != b["city"], math.hypot(north, east)


class BaselineRegions:
    def __init__(self, climate_zones: Path) -> None:
        zones = {code.zfill(5): int(zone) for code, zone in list(csv.reader(climate_zones.open()))[1:]}
        places = (place for place in zipcodes.list_all() if place["state"] == "CA" and float(place["lat"]))
        self.zoned = [(place, zones[place["zip_code"]]) for place in places if place["zip_code"] in zones]

    def with_region(self, utility: str, place: Place) -> str:
        """Such as `pge/T`. The list leaves out post-office boxes, which take the zone of the nearest ZIP code."""
        if utility not in REGIONS:
            return utility
        usable = (pair for pair in self.zoned if pair[1] in REGIONS[utility])
        near, zone = min(usable, key=lambda pair: remoteness(pair[0], place))
        exceptions = PGE_EXCEPTIONS.get(zone, {}) if utility == "pge" else {}
        regions = (region for region, names in exceptions.items() if names & {near["city"], near["county"]})
        return f"{utility}/{next(regions, REGIONS[utility][zone])}"

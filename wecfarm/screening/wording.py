"""Places and reasons in words."""

import re

from wecfarm.geo.crs import parse_crs
from wecfarm.screening.candidates import Candidate


def place_name(park: Candidate) -> str:
    x, y = park.position
    if parse_crs(park.crs) is None:
        return f"{x / 1000:.1f} km east, {y / 1000:.1f} km north"
    return f"{degrees(y, 'NS', 3)} {degrees(x, 'EW', 3)}"


def degrees(value: float, sides: str, digits: int | None = None) -> str:
    """A latitude or a longitude, with the first of `sides` if it is positive."""
    value = (value + 180) % 360 - 180
    number = f"{round(abs(value), 6):g}" if digits is None else f"{abs(value):.{digits}f}"
    return f"{number}°{sides[int(value < 0)]}"


def kind_of(message: str) -> str:
    """A message without its figures, so that those of many tiles or stretches can be counted as one."""
    return re.sub(r"-?\d[\d,.]*", "#", message)

"""The units of temperature."""

import re
from typing import NamedTuple

CELSIUS, FAHRENHEIT, KELVIN = "°C", "°F", "K"
ZERO_CELSIUS = 273.15


class TemperatureScale(NamedTuple):
    absolute_zero: float
    kelvin_a_degree: float


SCALES = {
    CELSIUS: TemperatureScale(-ZERO_CELSIUS, 1.0),
    FAHRENHEIT: TemperatureScale(-459.67, 5 / 9),
    KELVIN: TemperatureScale(0.0, 1.0),
}
_SPELLINGS = {
    spelling: unit
    for unit, letter, *others in (
        (CELSIUS, "c", "celsius", "℃"),
        (FAHRENHEIT, "f", "fahrenheit", "℉"),
        (KELVIN, "k", "kelvin"),
    )
    for spelling in (letter, f"°{letter}", f"º{letter}", f"deg{letter}", *others)
}


def unit_in_name(name: str) -> str | None:
    """The unit of temperature with which a name such as "Temp (°F)" or "temp_k" ends."""
    words = re.findall(r"[℃℉]|[^\W_]+", name.casefold().replace("º", "°"))
    return _SPELLINGS.get(words[-1]) if words and (len(words) > 1 or len(name) > 1) else None


def standard_unit(unit: str) -> str:
    """A temperature's usual symbol, however it was spelt. Any other unit stays as it is."""
    return _SPELLINGS.get("".join(unit.casefold().split()), unit)

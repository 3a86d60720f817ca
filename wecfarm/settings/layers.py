"""Maps of what the seabed costs."""

from typing import Annotated

from pydantic import AfterValidator

from wecfarm.settings.base import Amount, Idle, Many, Settings, key


def class_and_value(entry: str) -> tuple[str, float]:
    """An entry such as `rock:3`."""
    name, _, number = entry.rpartition(":")
    try:
        value = float(number)
    except ValueError:
        value = -1.0
    if not name.strip() or not 0 <= value <= 1e12:
        raise ValueError("is not valid. Give each class with a number of at least 0, as in [rock:3,sand:1].")
    return name.strip(), value


def _valued(entry: str) -> str:
    class_and_value(entry)
    return entry


class Layer(Settings):
    path: str | None = key(None, "a raster, or a file of polygons")
    attribute: str | None = key(None, "the polygons' attribute, or the raster's field or band")
    classes: Many[Annotated[str, AfterValidator(_valued)]] | None = key(None, "each class's value: [rock:3,sand:1]")
    crs: str | None = key(None, "a raster's coordinate system, if it names none")
    elsewhere: Amount = key(0, "the value where the file has none", "EUR/m")

    @property
    def counts_elsewhere(self) -> bool:
        """Whether it changes a cost where the file has no value."""
        return self.elsewhere != type(self).elsewhere

    def idle_keys(self) -> Idle:
        if self.path is None:
            yield "* !path", "the layer has no path"


class AnchorLayer(Layer):
    elsewhere: Amount = key(1, "the factor where the file has none")


class Layers(Settings):
    """`anchors` is a factor on the price of an anchor, and `burial` is in EUR for a metre of cable."""

    anchors: AnchorLayer
    burial: Layer

    @property
    def by_key(self) -> dict[str, Layer]:
        return {"layers.anchors": self.anchors, "layers.burial": self.burial}

"""A rule that a layout breaks."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Violation:
    """`devices` count from 0, and are empty for a fault of the hub or the export cable alone. `text` counts from 1."""

    rule: str
    devices: tuple[int, ...]
    position: np.ndarray
    text: str

    def as_dict(self) -> dict[str, Any]:
        x, y = self.position.tolist()
        return {"rule": self.rule, "devices": [index + 1 for index in self.devices], "x": x, "y": y, "text": self.text}

"""Types and constants that the whole model shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Codes = NDArray[np.int8]  # places in ZONES
Mask = NDArray[np.bool_]
Terms = dict[str, NDArray[Any]]

EARTH_RADIUS_KM = 6371.0

# Values that are equal in exact arithmetic differ by rounding here. Closer than this, they are a tie.
TIE = 1e-9

"""How far the Annex 10 loss moves when real terrain is sampled at another step than 100 m."""

from unittest.mock import patch

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss import Profile, path_loss
from sangle.terrain import Terrain, TerrainProfile
from scripts.real_paths import parse_arguments, random_paths

_STEPS_M = (25, 50, 90, 200, 500, 1000)


def _loss_db(grounds: list[TerrainProfile], masts_m: NDArray[np.float64]) -> NDArray[np.float64]:
    profiles = [
        Profile(
            distance_km=ground.distance_km, height_m=ground.height_m, latitude_deg=ground.latitude_deg or 0
        )
        for ground in grounds
    ]
    return np.asarray(
        path_loss(profile=profiles, freq_ghz=7.5, tx_height_m=masts_m[0], rx_height_m=masts_m[1]).lb_db
    )


def main() -> None:
    arguments = parse_arguments(__doc__)
    rng = np.random.default_rng(arguments.seed)
    paths = list(random_paths(arguments.tiles, arguments.paths, rng))
    masts_m = rng.uniform(10, 60, (2, len(paths)))
    usual_db = _loss_db([ground for _, ground in paths], masts_m)
    lengths_km = [ground.distance_km[-1] for _, ground in paths]
    print(
        f"{len(paths):,} paths of {min(lengths_km):.1f} to {max(lengths_km):.1f} km; "
        "7.5 GHz; masts of 10 to 60 m."
    )
    print("Change in Lb from the 100 m step, in dB: its size, and then its mean with its sign.\n")
    print(f"{'Step (m)':>8}{'median':>9}{'95 %':>9}{'largest':>9}{'mean':>9}")
    # No path meets a void at 100 m, but another step may graze one.
    terrain = Terrain(arguments.tiles, fill_voids=True, zones="inland")
    for step_m in _STEPS_M:  # the product has no option for the step
        with patch("sangle.terrain.sampling._profile._PREFERRED_STEP_KM", step_m / 1000):
            change_db = _loss_db([terrain.profile(**ends) for ends, _ in paths], masts_m) - usual_db
        figures = [*np.percentile(np.abs(change_db), [50, 95, 100]), change_db.mean()]
        print(f"{step_m:>8}" + "".join(f"{figure:>9.2f}" for figure in figures))


if __name__ == "__main__":
    main()

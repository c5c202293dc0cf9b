"""Path profile analysis for arrays of paths: HCM Annex 10, eqs. (8) to (19) and Table 3."""

from typing import Any

import numpy as np

from sangle.pathloss._profiles import Listed, Profiles
from sangle.pathloss._survey import Paths, survey
from sangle.pathloss._types import Floats, Indices, Terms


def analyse(
    profiles: Profiles | Listed,
    which: Indices,
    *,
    htg_m: Floats,
    hrg_m: Floats,
    ae_km: Floats,
    freq_ghz: Floats,
) -> Terms:
    """Zones, horizons, angles, edges and effective heights. A path is surveyed once for all frequencies."""
    found = _survey_distinct(profiles, which, htg_m, hrg_m, ae_km, freq_ghz.min(), freq_ghz.max())
    if found["unsettled"].any():
        unsettled, *cases = np.broadcast_arrays(found["unsettled"], which, htg_m, hrg_m, ae_km, freq_ghz)
        cases = [values[unsettled] for values in cases]
        for name, values in _survey_distinct(profiles, *cases, cases[-1]).items():
            found[name] = np.broadcast_to(found[name], unsettled.shape).copy()
            found[name][unsettled] = values

    d, trans_horizon = found["d_km"], found["trans_horizon"]
    hts, hrs = found["h0_m"] + htg_m, found["hn_m"] + hrg_m
    theta_t = np.where(trans_horizon, found["theta_max_mrad"], found["theta_td_mrad"])  # (14), Table 3
    theta_r = np.where(trans_horizon, found["theta_j_max_mrad"], (hts - hrs) / d - 500 * d / ae_km)  # (16)
    return found | {
        "hts_m": hts,
        "hrs_m": hrs,
        "theta_t_mrad": theta_t,
        "theta_r_mrad": theta_r,
        "theta_mrad": np.where(trans_horizon, 1000 * d / ae_km + theta_t + theta_r, 0.0),  # (18)
        "hte_m": htg_m + (found["h0_m"] - found["hst_m"]),
        "hre_m": hrg_m + (found["hn_m"] - found["hsr_m"]),
    }


def _survey_distinct(profiles: Profiles | Listed, which: Indices, *numbers: Any) -> Terms:
    """Broadcast the profiles against the other fields of `Paths`, and survey each combination once."""
    fields = (which, *numbers)
    shape = np.broadcast_shapes(*map(np.shape, fields))
    columns = [np.broadcast_to(values, shape).ravel() for values in fields]
    back: Indices | slice = slice(None)
    if np.bincount(columns[0]).max() > 1:
        _, kept, back = np.unique(np.column_stack(columns), axis=0, return_index=True, return_inverse=True)
        columns = [values[kept] for values in columns]
    found = survey(Paths(profiles[columns[0]], *columns[1:]))
    return {name: values[back].reshape(shape) for name, values in found.items()}

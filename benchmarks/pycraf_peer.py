"""pycraf, called through its public interface as P.452-14, on one core and with no downloads."""

import io
import warnings
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from sangle.pathloss import Profile

try:
    with warnings.catch_warnings():
        from astropy.utils.exceptions import AstropyDeprecationWarning

        warnings.simplefilter("ignore", AstropyDeprecationWarning)
        from astropy import units as u
        from pycraf import conversions, pathprof
except ImportError:
    raise SystemExit('This needs pycraf. In your copy of sangle, run: pip install ".[bench]"') from None

pathprof.set_num_threads(1)
pathprof.SrtmConf.set(download="never")

_DEFAULTS = {"time_percent": 20, "delta_n": 45, "n0": 325, "pressure_hpa": 1013, "temperature_c": 15}


def arguments(profile: Profile, link: Mapping[str, Any]) -> dict[str, Any]:
    """For `PathProp` and `losses_complete`, from the arguments of our `path_loss`."""
    link = {**_DEFAULTS, **link}
    return {
        "freq": link["freq_ghz"] * u.GHz,
        "temperature": (273.15 + link["temperature_c"]) * u.K,
        "pressure": link["pressure_hpa"] * u.hPa,
        "lon_t": 0 * u.deg,
        "lat_t": profile.latitude_deg * u.deg,
        "lon_r": 1 * u.deg,
        "lat_r": profile.latitude_deg * u.deg,
        "h_tg": link["tx_height_m"] * u.m,
        "h_rg": link["rx_height_m"] * u.m,
        "hprof_step": 1000 * profile.distance_km[1] * u.m,
        "timepercent": link["time_percent"] * u.percent,
        "version": 14,
        "delta_N": link["delta_n"] / u.km,
        "N0": link["n0"] * u.dimensionless_unscaled,
        "hprof_dists": profile.distance_km * u.km,
        "hprof_heights": profile.height_m * u.m,
        "hprof_bearing": 0 * u.deg,
        "hprof_backbearing": 0 * u.deg,
    }


def zone_arguments(terms: Mapping[str, float]) -> dict[str, Any]:
    """pycraf measures no zones, so it gets ours. It takes the number of metres in each as kilometres."""
    lengths = {f"d_{name}": terms[f"d{name}_km"] * u.m for name in ("tm", "lm", "ct", "cr")}
    return {"omega": 100 * terms["omega"] * u.percent, **lengths}


def one_path(path: Mapping[str, Any], tx_gain_dbi: float = 0, rx_gain_dbi: float = 0) -> dict[str, float]:
    """Its losses and its profile analysis, under our names."""
    found = pathprof.PathProp(**path)
    losses = pathprof.loss_complete(found, tx_gain_dbi * conversions.dBi, rx_gain_dbi * conversions.dBi)
    values = dict(zip(("lb0p_db", "lbd_db", "lbs_db", "lba_db", "lb_db"), losses, strict=False))
    values |= dict(zip(("ld50_db", "ldp_db"), pathprof.loss_diffraction(found), strict=False))
    values |= {f"theta{end}_mrad": getattr(found, f"theta{end}") for end in ("", "_t", "_r")}
    values |= {"dlt_km": found.d_lt, "dlr_km": found.d_lr, "beta0_percent": found.beta0}
    values |= {"hte_m": found.h_te, "hre_m": found.h_re, "hm_m": found.h_m}
    return {name: float(value.value) for name, value in values.items()} | {"trans_horizon": found.path_type}


def complete_loss(path: Mapping[str, Any]) -> Any:
    return pathprof.loss_complete(pathprof.PathProp(**path))


def broadcast_losses(path: Mapping[str, Any]) -> Any:
    """Its batch route for one profile with arrays of frequencies and percentages."""
    return pathprof.losses_complete(**path)


def radial_arguments(profile: Profile, link: Mapping[str, Any]) -> dict[str, Any]:
    """For `radial_losses`."""
    path = arguments(profile, link)
    data = pathprof.height_path_data_generic(
        path["hprof_dists"][-1], path["hprof_step"], 0 * u.deg, path["lat_t"]
    )
    data |= {"distances": profile.distance_km.copy(), "heights": profile.height_m.copy()}
    shared = ("freq", "temperature", "pressure", "h_tg", "h_rg", "timepercent", "version")
    return {name: path[name] for name in shared} | {"hprof_data": data}


def radial_losses(radial: Mapping[str, Any]) -> Any:
    """Its batch route for a receiver at every point of one profile."""
    return pathprof.atten_path_fast(**radial)


def use_tiles(folder: Path) -> None:
    pathprof.SrtmConf.set(srtm_dir=str(folder), download="never")


def terrain_arguments(ends: Any, link: Mapping[str, Any]) -> dict[str, Any]:
    """For `complete_loss` over the tiles, at steps of 100 m. `ends` are two latitudes and longitudes."""
    path = arguments(Profile(distance_km=[0, 0.1, 0.2], height_m=[0, 0, 0], latitude_deg=0), link)
    path = {
        name: value for name, value in path.items() if not name.startswith("hprof_") or name == "hprof_step"
    }
    return path | dict(zip(("lat_t", "lon_t", "lat_r", "lon_r"), ends * u.deg, strict=True))


def loss_map(centre: tuple[float, float], side_km: float, pixel_m: float, link: Mapping[str, Any]) -> Any:
    """Its fast map of a square. It follows rays that the pixels share, not the path to each."""
    side, pixel = (length_km / 111.195 * u.deg for length_km in (side_km, pixel_m / 1000))
    with redirect_stdout(io.StringIO()):
        heights = pathprof.height_map_data(
            centre[1] * u.deg, centre[0] * u.deg, side, side, map_resolution=pixel
        )
    path = terrain_arguments([*centre, *centre], link)
    shared = ("freq", "temperature", "pressure", "h_tg", "h_rg", "timepercent", "version")
    return pathprof.atten_map_fast(hprof_data=heights, **{name: path[name] for name in shared})["L_b"]

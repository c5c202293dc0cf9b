"""A user's function with a fault, for `sangle audit --function examples/faulty.py:separation`."""

import sangle_port


def separation(f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m, h1_m):
    # The fault: the angle to keep drops from 2° to 1.5° above 8 GHz, and not above 10 GHz.
    f_ghz = 15 if 8 < f_ghz <= 10 else f_ghz
    place = {"lat_d": lat_d, "lat_m": lat_m, "lat_s": lat_s, "h0_m": h0_m, "h1_m": h1_m}
    return sangle_port.run(f_ghz=f_ghz, a0_deg=a0_deg, e0_deg=e0_deg, **place, arithmetic="float64")

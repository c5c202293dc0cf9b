"""A link in today's conventions, as one would type it at the prompts of the 1992 program."""

from typing import NamedTuple

_MILLISECONDS_PER_DEG = 3_600_000


class TypedLink(NamedTuple):
    """The digits to type, under the names that `sangle_port.run` and a table of cases give them."""

    f_ghz: str
    lat_d: str
    lat_m: str
    lat_s: str
    a0_deg: str
    e0_deg: str
    h0_m: str
    h1_m: str

    def prompts(self) -> dict[str, str]:
        """Each answer under the program's own name for it, in the order in which it asks."""
        answers = self.f_ghz, ",".join(self[1:4]), *self[4:]
        return dict(zip(("F", "L", "A0", "E0", "H0", "H1"), answers, strict=True))


def as_typed(
    *,
    freq_ghz: float,
    latitude_deg: float,
    azimuth_deg: float,
    elevation_deg: float,
    height_m: float,
    horizon_m: float,
) -> TypedLink:
    """From a signed latitude and a true azimuth, to about the seven digits that the program keeps.

    The latitude loses its sign, because line 1370 would add the minutes to negative degrees.
    """
    from_north_deg = abs((azimuth_deg + 180) % 360 - 180)
    a0_deg = from_north_deg if latitude_deg < 0 else 180 - from_north_deg
    minutes, milliseconds = divmod(round(abs(latitude_deg) * _MILLISECONDS_PER_DEG), 60_000)
    return TypedLink(
        _digits(freq_ghz, 6),
        str(minutes // 60),
        str(minutes % 60),
        _digits(milliseconds / 1000, 3),
        _digits(a0_deg, 5),
        _digits(elevation_deg, 6),
        _digits(height_m, 4),
        _digits(horizon_m, 4),
    )


def _digits(number: float, decimals: int) -> str:
    return f"{number:z.{decimals}f}".rstrip("0").rstrip(".")

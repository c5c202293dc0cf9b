"""The exact separation by brute force: float64, a dense grid, and no formula from the reference.

The orbit is traced by longitude, with eqs. (1) and (2), where the reference traces it by elevation.
"""

import numpy as np
import pytest

K, R = 6.63, 6370.0


def unit(a_deg, elevation_deg):
    a, e = np.radians(a_deg), np.radians(elevation_deg)
    return np.stack([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)], axis=-1)


def angle(points, beam):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(points, beam), axis=-1), points @ beam))


def bisect(rising, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        under = rising(middle) < 0
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return high


class SampledCurve:
    def __init__(self, latitude, coefficients, horizon):
        self.phi, self.coefficients, self.horizon = np.radians(abs(latitude)), coefficients, horizon
        lowest, highest = self.geometric(horizon), self.geometric(90.0)
        self.rises = self.orbit(0.0)[1] >= lowest
        self.first = bisect(lambda lon: highest - self.orbit(lon)[1], 0.0, np.pi)
        self.last = bisect(lambda lon: lowest - self.orbit(lon)[1], 0.0, np.pi)
        self.end = (float(self.orbit(self.last)[0]) if self.rises else 0.0, horizon)

    def geometric(self, apparent):
        return apparent - 1 / np.polyval(self.coefficients, apparent)

    def orbit(self, lon):
        south, east = K * np.cos(lon) * np.sin(self.phi), K * np.sin(lon)
        up = K * np.cos(lon) * np.cos(self.phi) - 1
        return np.degrees(np.arctan2(east, south)), np.degrees(np.arctan2(up, np.hypot(south, east)))

    def __call__(self, t):
        a, e = self.orbit(self.first + t * (self.last - self.first))
        return a, bisect(lambda apparent: self.geometric(apparent) - e, self.horizon, 90.0)


def straight(start, end):
    return lambda t: (start[0] + t * (end[0] - start[0]), start[1] + t * (end[1] - start[1]))


class SampledBand:
    ENDS = np.geomspace(1e-8, 1e-2, 400)
    GRID = np.unique(np.concatenate([np.linspace(0, 1, 3001), ENDS, 1 - ENDS]))

    def __init__(self, latitude, height_m, horizon_m):
        h, h1 = height_m / 1000, horizon_m / 1000

        def dip(n0, delta_n):
            def n(z):
                return 1 + n0 * 1e-6 * (1 + delta_n / n0) ** z

            return -np.degrees(np.arccos((R + h1) * n(h1) / ((R + h) * n(h))))

        most = [
            0.0187029 + 0.0143814 * h,
            0.549056 + 0.0744484 * h + 0.0101650 * h * h,
            0.7885809 + 0.175963 * h + 0.0251620 * h * h,
        ]
        least = [0.0295668 + 0.0185682 * h, 0.815022 + 0.109154 * h, 1.755698 + 0.313461 * h]
        self.most = SampledCurve(
            latitude, most, max(dip(400, -68), *np.roots(np.subtract(most, [0, 0, 0.1])))
        )
        self.least = SampledCurve(latitude, least, dip(250, -30))
        self.visible = bool(self.most.rises)

        # Round the border: down GSOmax to H1, along to H2, up GSOmin, and back along the meridian.
        end = np.ones(1)
        self.pieces = [self.most, straight((self.most.end[0], self.most(end)[1][0]), self.most.end)]
        self.pieces.append(straight(self.most.end, self.least.end))
        if self.least.rises:
            self.pieces.append(lambda t: self.least(1 - t))
        closing, top = np.ravel(self.pieces[-1](end)), np.ravel(self.most(0 * end))
        corner = (0.0, top[1])
        self.pieces += [straight(closing, corner), straight(corner, top)]
        self.samples = [piece(self.GRID) for piece in self.pieces]

    def contains(self, a, elevation):
        """Even-odd rule, along a ray towards greater azimuth."""
        x, y = (np.concatenate(column) for column in zip(*self.samples, strict=True))
        x1, y1 = np.roll(x, 1), np.roll(y, 1)
        cut = (y > elevation) != (y1 > elevation)
        crossings = x[cut] + (elevation - y[cut]) * (x1 - x)[cut] / (y1 - y)[cut]
        return np.count_nonzero(crossings > a) % 2 == 1

    def to_border(self, a, elevation):
        """The least angle on the grid, then on finer grids round the best few dips of each piece."""
        beam, best = unit(a, elevation), np.inf
        angles = [angle(unit(*samples), beam) for samples in self.samples]
        coarse_best = min(values.min() for values in angles)
        for piece, values in zip(self.pieces, angles, strict=True):
            padded = np.pad(values, 1, constant_values=np.inf)
            dips = np.flatnonzero(
                (values <= padded[:-2]) & (values <= padded[2:]) & (values < coarse_best + 0.1)
            )
            for i in sorted(dips, key=values.__getitem__)[:3]:
                grid = self.GRID
                for _ in range(4):
                    grid = np.linspace(grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)], 1001)
                    finer = angle(unit(*piece(grid)), beam)
                    i = finer.argmin()
                best = min(best, finer[i])
        return best

    def separation(self, a, elevation):
        return 0.0 if self.contains(a, elevation) else self.to_border(a, elevation)

    def centre_of_curvature(self, curve, t, step):
        """A beam that is about equally far from a whole stretch of the curve: the hardest to search from."""
        p, q, r = unit(*curve(np.clip(t + step * np.array([-1, 0, 1]), 0, 1)))
        x, y, z = np.cross(q - p, r - q) * np.sign(np.cross(q - p, r - q) @ q)
        return abs(np.degrees(np.arctan2(y, x))), np.degrees(np.arctan2(z, np.hypot(x, y)))


@pytest.fixture(scope="session")
def sampled_band():
    return SampledBand

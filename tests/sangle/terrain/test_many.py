"""Many paths in one call."""

import pickle
from dataclasses import fields

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from numpy.testing import assert_allclose, assert_array_equal

from sangle.pathloss import PathLoss, Profile, Profiles, path_loss
from sangle.terrain import Terrain, great_circle_km
from sangle.terrain._circle import Arcs

LINK = {"freq_ghz": 7.5, "tx_height_m": 30, "rx_height_m": 30}


@pytest.fixture(scope="module")
def ends():
    """Over the coast and the edges of its tile, across 50° N, and two with no path at all."""
    rng = np.random.default_rng(7)
    coast = rng.uniform((42.9, 6.9) * 2, (44.05, 8.05) * 2, (70, 4))
    hills = rng.uniform((49.6, 11) * 2, (50.4, 12) * 2, (30, 4))
    return rng.permutation([*coast, *hills, (50, 11, 50, 11), (11.3, 49.8, 11.7, 50.3)])


@pytest.mark.parametrize("leave", [False, True])
def test_each_path_of_a_batch_is_what_it_is_alone(kit, real_tiles, ends, leave):
    terrain = Terrain(real_tiles, fill_voids=leave, missing_as_sea=leave)
    batch = kit.profiles(terrain, ends)
    for index, (tx, rx) in enumerate(ends.reshape(-1, 2, 2)):
        if not batch.found[index]:
            with pytest.raises(ValueError, match=r"void|no height|same place") as alone:
                kit.profile(terrain, tx, rx)
            with pytest.raises(ValueError, match=r"void|no height|same place") as together:
                batch[index]
            assert str(together.value) == str(alone.value)
            continue
        for name, value in vars(kit.profile(terrain, tx, rx)).items():
            assert_array_equal(getattr(batch[index], name), value)
    causes = {batch.cause(index) for index in range(len(batch))}
    assert causes == {"", "undefined", "missing", *([] if leave else ["void"])}
    for group in batch.alike():
        assert len({batch.notes(k).files if batch.found[k] else batch.cause(k) for k in group}) == 1


def test_a_batch_has_the_losses_of_its_profiles_made_one_by_one(kit, real_tiles, ends):
    batch = kit.profiles(Terrain(real_tiles, missing_as_sea=True), ends)
    names = ("distance_km", "height_m", "zone", "latitude_deg")
    singly = [
        Profile(**{name: getattr(batch[k], name) for name in names}) for k in np.flatnonzero(batch.found)
    ]
    link = LINK | {"freq_ghz": [[1], [20]]}
    for order in (slice(None), [9, 2, 2, 40]):
        ours, expected = (
            path_loss(profile=some[order], **link) for some in (batch.profiles, np.array(singly))
        )
        for field in fields(PathLoss):
            assert_array_equal(getattr(ours, field.name), getattr(expected, field.name), field.name)
    alone = path_loss(profile=batch.profiles[-1], **LINK)
    assert alone.lb_db == pytest.approx(path_loss(profile=singly[-1], **LINK).lb_db, abs=1e-10)
    assert_array_equal(batch.profiles.rx_ground_m, [profile.height_m[-1] for profile in singly])


def test_paths_are_not_alike_if_only_one_has_a_warning(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 49, 11, lambda *_: 0))
    batch = kit.profiles(terrain, [(49.5, 11.5, 49.51, 11.5), (49.5, 11.5, 49.6, 11.5)])
    assert sorted(len(batch.notes(group[0]).warnings) for group in batch.alike()) == [0, 1]


def test_the_arguments_broadcast_and_are_checked(kit, tmp_path):
    terrain = Terrain(kit.srtm(tmp_path, 45, 6, lambda *_: 500))
    given = {"tx_latitude_deg": 45.5, "tx_longitude_deg": 6.5, "rx_longitude_deg": 6.5}
    lengths_km = terrain.profiles(**given, rx_latitude_deg=[45.6, 45.3]).profiles.length_km
    assert_allclose(lengths_km, np.radians([0.1, 0.2]) * 6371)
    nothing = terrain.profiles(**given, rx_latitude_deg=[])
    assert (path_loss(profile=nothing.profiles, **LINK).lb_db.size, list(nothing.alike())) == (0, [])
    for latitudes, words in [
        ([45, 91], "it is 91 at index 1"),
        ([[45]], "one list"),
        ([-40] * 2000, "limit of"),
    ]:
        with pytest.raises(ValueError, match=words):
            terrain.profiles(**given, rx_latitude_deg=latitudes)


def test_distances_are_those_of_the_sphere(kit):
    assert great_circle_km(49.8, 11.3, 50.3, 11.7) == pytest.approx(
        kit.points((49.8, 11.3), (50.3, 11.7))[0][-1]
    )


def test_level_ground_is_not_assumed_beside_one_raised_sample(kit, tmp_path):
    heights = np.full((1201, 1201), 300)
    heights[599, 661] = 900  # a row north of the path, and a column past its end
    terrain = Terrain(kit.srtm(tmp_path, 49, 11, lambda *_: heights))
    north, east = 49.5 + 0.5 / 1200, 11.55 + 0.5 / 1200
    assert kit.profile(terrain, (49.5, 11.5), (north, east)).height_m[-1] == pytest.approx(300 + 600 / 4)
    assert set(kit.profile(terrain, (49.5, 11.5), (49.4, 11.4)).height_m) == {300}


def test_points_lie_on_their_great_circles_at_any_length_and_latitude(kit):
    rng = np.random.default_rng(22)
    start = rng.uniform((-89, -179), (89, 179), (60, 2))
    end = np.clip(
        start + rng.normal(0, 1, (60, 2)) * np.geomspace(0.001, 2, 60)[:, None], (-90, -180), (90, 180)
    )
    sizes = np.full(60, 41)
    found = Arcs(start.T, end.T).evenly(np.arange(60), sizes, np.tile(np.arange(-20.0, 21), 60))
    sphere = Geodesic(6_371_000, 0)
    for tx, rx, points in zip(start, end, np.transpose(found).reshape(60, 41, 2), strict=True):
        line = sphere.InverseLine(*tx, *rx)
        for along, point in zip(np.linspace(0, line.s13, 41), points, strict=True):
            at = line.Position(along)
            assert sphere.Inverse(at["lat2"], at["lon2"], *point)["s12"] < 3e-5


def test_an_assumption_keeps_its_kind_and_figures(kit, real_tiles):
    terrain = Terrain(real_tiles / "N49E011.hgt.zip", missing_as_sea=True)
    near, far = (kit.profile(terrain, (49.9, 11.5), (north, 11.5)).warnings[0] for north in (50.1, 50.2))
    assert (near.wording, near.is_doubt, near != far) == (far.wording, True, True)
    assert pickle.loads(pickle.dumps(far)).figures["km"] == pytest.approx(22.2, abs=0.1)
    assert terrain.files_read == terrain.files == (real_tiles / "N49E011.hgt.zip",)


def test_a_radial_has_the_losses_of_its_parts():
    km, height_m = np.arange(500) / 10, np.random.default_rng(1).normal(0, 9, 500).cumsum() + 400
    parts = [Profile(distance_km=km[:n], height_m=height_m[:n], latitude_deg=50) for n in range(3, 501)]
    ours, expected = (path_loss(profile=some, **LINK).lb_db for some in (Profiles.along(parts[-1]), parts))
    assert_array_equal(ours, expected)

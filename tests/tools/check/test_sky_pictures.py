import re

import numpy as np
import pytest

from sangle_tools.station import sky_chart
from sangle_tools.support import figure

CHECK = "check --freq-ghz 6 --height-m 100 "
AVOID = "avoid --height-m 100 "


@pytest.mark.parametrize(
    ("command", "shown", "absent"),
    [
        (
            CHECK + "--lat 45 --azimuth 100 --elevation 0",
            [
                "Nearest point, 1.137° away",
                "2° around the beam",
                "Band of the orbit",
                "Horizon, least bending",
            ],
            "skyline",
        ),
        (
            CHECK + "--lat -86 --azimuth 100 --elevation 0",
            ["No part of the orbit is visible"],
            "Band of the orbit",
        ),
        (
            CHECK + "--lat 0 --azimuth 0 --elevation 90 --freq-ghz 23",
            ["Around the beam"],
            "° around the beam",
        ),
        (AVOID + "--lat -80 --elevation 0", ["Within 0.5°", "2° around an edge"], "East"),
        (
            AVOID + "--lat 45 --elevation 5.5 --skyline examples/skyline.csv",
            ["Under the skyline", "East", "West"],
            "differ",
        ),
        (AVOID + "--lat 0 --elevation 89", ["Avoid every azimuth"], "around an edge"),
        (
            "bending --n0 400 --delta-n -200 --height-m 250",
            ["a ducting atmosphere", "250 m", "4,000 m"],
            "Your rays",
        ),
    ],
)
def test_what_a_picture_shows(sangle_cli, tmp_path, root, monkeypatch, command, shown, absent):
    monkeypatch.chdir(root)
    assert sangle_cli(*command.split(), "--plot", tmp_path / "sky.svg").exit_code == 0
    words = "\n".join(re.findall(r"<!-- (.*?) -->", (tmp_path / "sky.svg").read_text(encoding="utf-8")))
    assert [text for text in shown if text not in words] == []
    assert absent not in words


@pytest.mark.parametrize("elevation_deg", [0, -40, 89])
def test_the_circle_is_a_true_circle_of_the_sky(elevation_deg):
    azimuth, elevation = np.radians(sky_chart.circle_about(0, elevation_deg, 2))
    centre = np.radians(elevation_deg)
    cosine = np.sin(centre) * np.sin(elevation) + np.cos(centre) * np.cos(elevation) * np.cos(azimuth)
    assert np.degrees(np.arccos(cosine)) == pytest.approx(2)


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_formats_are_repeatable_and_keep_text_as_text(tmp_path, name, start):
    saved = []
    for _ in range(2):
        with figure.drawing(width_in=2, height_in=1) as drawn:
            drawn.suptitle(r"$\frac$ <b>")
            figure.save(drawn, tmp_path / name)
        saved.append((tmp_path / name).read_bytes())
    assert saved[0] == saved[1]
    assert saved[0].startswith(start)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_pictures_for_pages():
    with figure.drawing(width_in=2, height_in=1) as drawn:
        drawn.suptitle("--><script>")
        assert figure.inline_png(drawn).startswith("data:image/png;base64,iVBOR")

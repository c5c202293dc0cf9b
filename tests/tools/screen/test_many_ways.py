"""One register, saved in many ways at once, gets the right verdicts or a question."""

import csv
import math
import random

import openpyxl
import pytest

from sangle_tools.screen import screen

# Latitude in degrees and minutes, azimuth, elevation, ground, mast, MHz, dBW; and the field cases' answers.
LINKS = [
    ((-33, 54), 85, 0, 70, 30, 6000, 50, 0.018, -3),
    ((47, 15), 99.5, 0.2, 180, 45, 6034, 52.5, 0.201, -5.5),
    ((47, 15), 101, 1.3, 180, 45, 6064, 52.5, 0.260, -5.5),
    ((45, 0), 100, 0, 70, 30, 6000, 50, 1.137, 2.094),
]
KEYS = "name lat hemisphere azimuth magnetic tilt down ground mast freq eirp erp power gain loss unit"
LANGUAGES = {
    "en": "Name|Latitude|Hemisphere|Azimuth|magnetic|Tilt|Downtilt|Ground|Antenna height|Frequency|EIRP|ERP|"
    "Tx power|Gain|Feeder loss|Unit",
    "fr": "Nom|Latitude|Hémisphère|Azimut|magnétique|Angle de site|Inclinaison vers le bas|Altitude du sol|"
    "Hauteur antenne|Fréquence|PIRE|PAR|Puissance émetteur|Gain|Pertes|Unité",
    "de": "Name|Breite|Halbkugel|Azimut|missweisend|Elevationswinkel|Absenkung|Geländehöhe|Antennenhöhe|"
    "Frequenz|EIRP|ERP|Sendeleistung|Antennengewinn|Dämpfung|Einheit",
    "nl": "Naam|Breedtegraad|Halfrond|Azimut|magnetisch|Elevatiehoek|Hoek omlaag|Maaiveld|Antennehoogte|"
    "Frequentie|EIRP|ERP|Zendvermogen|Antennewinst|Verlies|Eenheid",
    "pl": "Nazwa|Szerokość|Półkula|Azymut|magnetyczny|Kąt elewacji|Pochylenie w dół|Wysokość terenu|"
    "Wysokość anteny|Częstotliwość|EIRP|ERP|Moc nadajnika|Zysk anteny|Straty|Jednostka",
    "cs": "Název|Šířka|Polokoule|Azimut|magnetický|Elevační úhel|Náklon dolů|Výška terénu|Výška antény|"
    "Kmitočet|EIRP|ERP|Výkon vysílače|Zisk antény|Útlum|Jednotka",
    "it": "Nome|Latitudine|Emisfero|Azimut|magnetico|Angolo di elevazione|Abbassamento|Quota terreno|"
    "Altezza antenna|Frequenza|EIRP|ERP|Potenza trasmettitore|Guadagno|Perdite|Unità",
    "es": "Nombre|Latitud|Hemisferio|Acimut|magnético|Ángulo de elevación|Inclinación hacia abajo|"
    "Cota del terreno|Altura de antena|Frecuencia|PIRE|PRA|Potencia del transmisor|Ganancia|Pérdidas|Unidad",
    "pt": "Nome|Latitude|Hemisfério|Azimute|magnético|Ângulo de elevação|Inclinação para baixo|Cota do solo|"
    "Altura da antena|Frequência|EIRP|ERP|Potência do transmissor|Ganho|Perdas|Unidade",
    # Not in the vocabulary, so its columns are given by flags.
    "fi": "Nimi|Leveys|Puolisko|Suuntima|magneettinen|Korotus|Kallistus (alas)|Maasto|Korkeus|Taajuus|"
    "EIRP|Teho (ERP)|Teho|Vahvistus|Häviö|Yksikkö",
}
POWERS = {
    "dBW": lambda x: x,
    "dBm": lambda x: x + 30,
    "W": lambda x: 10 ** (x / 10),
    "kW": lambda x: 10 ** (x / 10 - 3),
}
FREQUENCIES = {"MHz": lambda x: x, "GHz": lambda x: x / 1e3, "kHz": lambda x: x * 1e3}
LENGTHS = {"m": lambda x: x, "ft": lambda x: x / 0.3048}
# Each quantity in a column that cannot be misread.
PLAIN = {
    "lat": ("lat", "lat", [math.copysign(abs(d) + m / 60, d) for (d, m), *_ in LINKS]),
    **{
        name: (name, name, [link[i] for link in LINKS])
        for i, name in enumerate(
            ["azimuth", "elevation_deg", "ground_m", "mast_m", "freq_mhz", "eirp_dbw"], 1
        )
    },
}


def latitude_columns(rng, word):
    """Each column is its role, its name and its cells."""
    parts = [(abs(link[0][0]), link[0][1], "NS"[link[0][0] < 0]) for link in LINKS]
    decimal = [d + m / 60 for d, m, _ in parts]
    signs, name = [-1 if letter == "S" else 1 for *_, letter in parts], word["lat"]
    hemisphere = (None, rng.choice([word["hemisphere"], "N/S", "LAT_IND", "Q7"]), [h for *_, h in parts])
    return rng.choice(
        [
            [("lat", name, [sign * x for sign, x in zip(signs, decimal, strict=True)])],
            [("lat", name, [f"{d}°{m:02}'00\" {h}" for d, m, h in parts])],
            [("lat", name, decimal), hemisphere],
            [hemisphere, ("lat", name, decimal)],
            [
                ("lat", f"{name} deg", [p[0] for p in parts]),
                (None, f"{name} min", [p[1] for p in parts]),
                hemisphere,
            ],
            [("lat", name, [p[0] for p in parts]), (None, "Q8", [p[1] for p in parts]), hemisphere],
            [
                (
                    "lat",
                    f"{name} (deg.min)",
                    [s * (d + m / 100) for s, (d, m, _) in zip(signs, parts, strict=True)],
                )
            ],
            [("lat", f"{name} DDMMSS", [f"{d}{m:02}00{h}" for d, m, h in parts])],
        ]
    )


def measured(rng, word, role, name, values, units):
    """With the unit in the name, in each cell, or in the next column."""
    way = rng.choice(["name", "name", "cell", "column"])
    each = (
        [rng.choice(list(units))] * len(values) if way == "name" else rng.choices(list(units), k=len(values))
    )
    numbers = [round(units[unit](value), 7) for unit, value in zip(each, values, strict=True)]
    if way == "name":
        return [(role, f"{name} {rng.choice(['({})', '[{}]']).format(each[0])}", numbers)]
    if way == "cell":
        return [(role, name, [f"{number:.5f} {unit}" for number, unit in zip(numbers, each, strict=True)])]
    return [(role, name, numbers), (None, rng.choice([word["unit"], f"{name} {word['unit']}"]), each)]


def saved_groups(rng, word):
    """The columns that give each quantity."""
    _, azimuths, tilts, grounds, masts, freqs, powers, *_ = zip(*LINKS, strict=True)
    azimuth = rng.choices(
        [
            (word["azimuth"], azimuths),
            (f"{word['azimuth']} (gon)", [round(x / 0.9, 7) for x in azimuths]),
            (f"{word['azimuth']} ({word['magnetic']})", [x + 14 for x in azimuths]),
        ],
        [6, 3, 1],
    )[0]
    tilt = rng.choices(
        [
            (word["tilt"], tilts),
            (word["down"], [-x for x in tilts]),
            (f"{word['tilt']} (%)", [round(100 * math.tan(math.radians(x)), 7) for x in tilts]),
        ],
        [5, 4, 1],
    )[0]
    power = rng.choice(
        [
            measured(rng, word, "eirp", word["eirp"], powers, POWERS),
            measured(rng, word, "eirp", word["erp"], [x - 2.15 for x in powers], POWERS),
            [
                *measured(rng, word, "tx_power", word["power"], [x - 43 for x in powers], POWERS),
                ("gain", f"{word['gain']} (dBi)", [45] * 4),
                (None, f"{word['loss']} (dB)", [2] * 4),
            ],
        ]
    )
    groups = [
        [(None, word["name"], rng.choices(['dish 24"', '"', "a,b;c", "two\nlines", "Hill"], k=4))],
        latitude_columns(rng, word),
        [("azimuth", *azimuth)],
        [("elevation", *tilt)],
        measured(rng, word, "ground", word["ground"], grounds, LENGTHS),
        measured(rng, word, "mast", word["mast"], masts, LENGTHS),
        measured(rng, word, "freq", word["freq"], freqs, FREQUENCIES),
        power,
    ]
    quantities = list(zip(["name", *PLAIN], groups, strict=True))
    rng.shuffle(quantities)
    return dict(quantities)


def save(rng, path, columns):
    header, rows = [name for _, name, _ in columns], list(zip(*(cells for *_, cells in columns), strict=True))
    above = rng.choice([[], [["Links"], []]])
    if rng.random() < 0.7:
        delimiter = rng.choice(",;\t")
        mark = "," if delimiter == ";" else "."
        with path.open("w", encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as stream:
            writer = csv.writer(
                stream, delimiter=delimiter, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
            )
            writer.writerows(
                [*above, header, *([str(cell).replace(".", mark) for cell in row] for row in rows)]
            )
        return
    sheet = (book := openpyxl.Workbook()).active
    is_tall = rng.random() < 0.5
    for row in [*above, header, *[[]] * is_tall, *rows]:
        sheet.append(row)
    first = len(above) + 2 + is_tall
    for j in range(1, len(header) + 1):
        if is_tall:
            sheet.merge_cells(None, first - 2, j, first - 1, j)
        if rows[1][j - 1] == rows[2][j - 1] and rng.random() < 0.7:
            sheet.merge_cells(None, first + 1, j, first + 2, j)
    book.save(path)


def roles_of(columns, by_flags):
    return {role: i for i, (role, *_) in enumerate(columns, 1) if role and by_flags}


def wrong_rows(found):
    return {
        i
        for i, (row, (*_, angle_deg, margin_db)) in enumerate(zip(found.rows, LINKS, strict=True))
        if [row["separation_deg"], row["margin_db"]]
        != [pytest.approx(angle_deg, abs=1e-3), pytest.approx(margin_db, abs=0.01)]
    }


def untold(found, groups, by_flags):
    """The quantities that make a row wrong when all the others are plain, yet have no column named for it."""
    wrong, explained, silent = wrong_rows(found), set(), []
    for quantity in PLAIN:
        columns = [*groups[quantity], *(column for key, column in PLAIN.items() if key != quantity)]
        alone = screen({name: cells for _, name, cells in columns}, columns=roles_of(columns, by_flags))
        rows = wrong & wrong_rows(alone)
        told = [" ".join([*found.warnings, found.rows[i]["warning"], found.rows[i]["error"]]) for i in rows]
        if not all(any(repr(name) in text for _, name, _ in groups[quantity]) for text in told):
            silent.append(quantity)
        explained |= rows
    return silent + ["several together"] * bool(wrong - explained)


def outcome(seed, path):
    rng = random.Random(seed)
    language = rng.choice(list(LANGUAGES))
    groups = saved_groups(rng, dict(zip(KEYS.split(), LANGUAGES[language].split("|"), strict=True)))
    by_flags = language == "fi" or rng.random() < 0.25
    save(rng, path, columns := [column for group in groups.values() for column in group])
    try:
        found = screen(path, columns=roles_of(columns, by_flags))
    except ValueError as error:
        return "asked" if "cannot be screened yet" in str(error) else f"refused: {error}"
    if len(found.rows) != len(LINKS):
        return "rows lost"
    if wrong_rows(found):
        silent = untold(found, groups, by_flags)
        return f"wrong in silence: {silent}" if silent else "asked"
    return "right, with a warning" if "Warning" in str(found) else "right"


def test_never_a_wrong_verdict_in_silence(tmp_path):
    outcomes = {seed: outcome(seed, tmp_path / "register") for seed in (*range(150), 175, 3057)}
    assert {seed: one for seed, one in outcomes.items() if not one.startswith(("right", "asked"))} == {}
    assert list(outcomes.values()).count("right") > len(outcomes) / 3  # asking about all would be no answer

"""Made-up registers as clerks save them. Each holds a beam that is over its limit, or says so of itself.

NORTH is 47.25° N, azimuth 99.5°, 0.2° up, 225 m, 6,034 MHz and 52.5 dBW. SOUTH is 33.9° S, azimuth 85°, level,
100 m, 6 GHz and 50 dBW. Their angles are those of the field cases.
"""

# ruff: noqa: E501

import re
import shlex

import openpyxl
import pytest

NORTH, SOUTH = (0.201, -5.5), (0.018, -3.0)
REST_N = "Azimuth,Tilt,Height AMSL (m),Frequency (MHz),EIRP (dBW)", "99.5,0.2,225,6034,52.5"
REST_S = REST_N[0], "85,0,100,6000,50"
BEAM = "Lat,Height AMSL (m),Azimuth,Tilt,Frequency (MHz)", "47.25,225,99.5,0.2,6034"
NO_HEIGHT = "Lat,Azimuth,Tilt,Frequency (MHz),EIRP (dBW)", "47.25,99.5,0.2,6034,52.5"
NO_TILT = "Lat,Height AMSL (m),Azimuth,Frequency (MHz),EIRP (dBW)", "47.25,225,99.5,6034,52.5"
NO_AZIMUTH = "Lat,Height AMSL (m),Tilt,Frequency (MHz),EIRP (dBW)", "47.25,225,0.2,6034,52.5"
NO_FREQ = "Lat,Height AMSL (m),Azimuth,Tilt,EIRP (dBW)", "47.25,225,99.5,0.2,52.5"


def table(names, cells, rest):
    return f"{names},{rest[0]}\n{cells},{rest[1]}\n"


def is_right(result, expected):
    (row,) = result.rows
    found = [float(row[key] or "nan") for key in ("separation_deg", "margin_db")]
    return found == [pytest.approx(expected[0], abs=1e-3), pytest.approx(expected[1], abs=0.01)]


def remarks(result):
    """All that is asked or warned of."""
    found = re.search(r"^(Warning|Error).*", result.stderr, re.MULTILINE | re.DOTALL)
    return found[0].partition("Its columns are")[0] if found else ""


READ = [
    "Standort;Geogr. Breite;Geogr. Länge;Geländehöhe ü. NN (m);Antennenhöhe über Grund (m);Hauptstrahlrichtung (Grad);"
    "Elevationswinkel;Sendefrequenz (MHz);Senderausgangsleistung (dBm);Antennengewinn (dBi);Zuleitungsdämpfung (dB)\n"
    "A;47,25;8,5;180;45;99,5;0,2;6034;40;45;2,5",
    "Naam;Breedtegraad;Maaiveldhoogte (m NAP);Antennehoogte (m);Azimut (graden);Elevatiehoek;Frequentie (GHz);"
    "ERP (dBW)\nA;47°15'00\" NB;180;45;99,5;0,2;6,034;50,35",
    "Název;Zeměpisná šířka;Nadmořská výška (m);Výška antény nad terénem (m);Azimut;Elevační úhel;Kmitočet [MHz];"
    "Šířka pásma [MHz];EIRP [dBm]\nA;47°15'N;180;45;99,5;0,2;6034;28;82,5",
    "Sito;Latitudine;Quota s.l.m. (m);Altezza antenna dal suolo (m);Azimut (gradi);Angolo di elevazione;"
    "Frequenza (MHz);Potenza EIRP (dBW)\nA;47 15 0 Nord;180;45;99,5;0,2;6034;52,5",
    "Nazwa;Szerokość geograficzna;Wysokość terenu [m n.p.m.];Wysokość anteny [m n.p.t.];Azymut [°];Kąt pochylenia;"
    "Częstotliwość w GHz;Moc nadajnika [W];Zysk anteny [dBd]\nA;47N15'00'';180;45;99,5;0,2;6,034;10;40,35",
    table("Lat (DDMMSS)", "471500", REST_N),
    table("Latitude", "+471500", REST_N),
    table("Latitude", "4715.00N", REST_N),
    table("Latitude DD.MMSS", "47.15", REST_N),
    table("Latitude (gon)", "52.5", REST_N),
    table("Lon/Lat", '"8.5, 47.25"', REST_N),
    table("WKT", "POINT (8.5 47.25)", REST_N),
    table("Coordinates", "\"8°30'E 47°15'N\"", REST_N),
    table("Lat,Polarisation,Active", "47.25,S,S", REST_N),
    table(
        "Lat,Dish diameter (m),Path length (km),Rx level (dBm),Beamwidth (deg)", "47.25,3,40,-38,1.2", REST_N
    ),
    table("EIRP,Mértékegység", "82.5,dBm", BEAM),
    table("Lat,Lat source", "47.25,S", REST_N),
    table("PRA (dBW)", "50.35", BEAM),
    table("Frequency min,Frequency max,Unit", "0.9,1.1,GHz", NO_FREQ),
    table("Lat,Höhe Gebäude (m),Gültig", "47.25,0,J", REST_N),
    table("Unidad,PIRE", "kW,177.83", BEAM),
    table("EIRP", "82.5 dBm", BEAM),
    table("Power (dBW),Basis", "50.35,E.R.P.", BEAM),
    table("EIRP (dBW),ERP (dBW)", ",50.35", BEAM),
    table("EIRP (dBW),Tx power (dBm),Gain (dBi)", "52.5,40,45", BEAM),
    table("Tx power,Tx power unit,EIRP,EIRP unit", "1,W,82.5,dBm", BEAM),
    table(
        "Tx power (dBm),Gain (dBi),Feeder loss (dB),Branching loss (dB),Path loss (dB)",
        "40,45,-2,0.5,140",
        BEAM,
    ),
    table("EIRP (dBW/MHz),Bandwidth (kHz)", "42.5,10000", BEAM),
    table("Ground,Mast,Units", "590.55,147.64,ft", NO_HEIGHT),
    table("Ground (m),Antenna height AGL (m),Structure height (m)", "180,45,90", NO_HEIGHT),
    table("Absenkung", "-0.2", NO_TILT),
    table("Tilt (+up/-down)", "0.2", NO_TILT),
    table("Tilt (mrad)", "3.4907", NO_TILT),
    table("Tilt,Tilt direction", "0.2,Up", NO_TILT),
    table("Neigung (nach unten)", "-0.2", NO_TILT),
    "Lat,Height (m),Azimuth,Angle unit,Tilt,GHz,EIRP (dBW)\n47.25,225,110.5556,gon,0.2222,6,52.5",
    table("Azimuth (°T)", "99.5", NO_AZIMUTH),
    table("Azimuth (gon)", "110.5556", NO_AZIMUTH),
    table("Magnetic bearing,Declination", "113.5,-14", NO_AZIMUTH),
    table("Azimuth (magnetic),Azimuth (true)", "113.5,99.5", NO_AZIMUTH),
    table("Frequency,Jedn.", "6.034,G", NO_FREQ),
    table("Frequency (MHz)", "18000 / 6034 / 11200", NO_FREQ),
    table("Frequency (GHz)", "0.9-1.1", NO_FREQ),
    table("Frequency (MHz),Bandwidth,Unit", "6034,28000,kHz", NO_FREQ),
    table("PUISS_EM_DBM,GAIN_ANT_DBI,Pertes de ligne (dB)", "40,45,2.5", BEAM),
    table("PA Output (W),Ant. Gain (dBi)", "10,42.5", BEAM),
    table("Inclin.", "0.2", NO_TILT),
    table("X,Y", "8.5123,47.25001", REST_N),
    table(
        "Altitude du sol (m),Hauteur du pylône (m),Hauteur de l’antenne sur le pylône (m)",
        "180,45,45",
        NO_HEIGHT,
    ),
]
READ_SOUTH = [
    "Estación;Latitud;Hemisferio;Longitud;Cota (m);Altura de la antena (m);Acimut;Ángulo de elevación;Frecuencia (MHz);"
    "PIRE (dBW);Activo\nA;33,9;Sur;70,6;70;30;85;0;6000;50;S",
    "Estação;Latitude;Altitude do terreno (m);Altura da antena (m);Azimute;Ângulo de elevação;Frequência (MHz);"
    "EIRP (dBm)\nA;33°54'00\" Sul;70;30;85;0;6000;80",
    table("Lat,Lat sign", "33.9,-", REST_S),
    table("Lat,N/Z", "33.9,Z", REST_S),
    table("Lat deg,Lat min,Lat flag", "33,54,S", REST_S),
    f"Lat,{REST_S[0]},Hemisphere\n33.9,{REST_S[1]},Southern",
    "Lat,Azimuth,Tilt,Height (m),,GHz,EIRP\n,,,Ground,Mast,,dBW\n-33.9,85,0,70,30,6,50",
    table("Lat deg,Lat min,Lat flag", "33°,54 MIN,S", REST_S),
    table("Südliche Breite", "33.9", REST_S),
    table("Latitude (Sur)", "33.9", REST_S),
]


@pytest.mark.parametrize(("text", "expected"), [(t, NORTH) for t in READ] + [(t, SOUTH) for t in READ_SOUTH])
def test_read_right_and_with_no_alarm(screen, tmp_path, text, expected):
    result = screen(text, "--save-layout", tmp_path / "saved.toml")
    assert remarks(result) == ""
    assert is_right(result, expected)
    assert screen(text, "--layout", tmp_path / "saved.toml").stdout == result.stdout


# The register, the flags, a column that the question or warning must name, and the flags that answer it.
ASKED = [
    (table("Lat,Félteke", "33.9,S", REST_S), "", "Félteke", "--column lat_sign=Félteke"),
    (f"Lat,{REST_S[0]},Puolisko\n33.9,{REST_S[1]},S", "", "Puolisko", "--column lat_sign=Puolisko"),
    (table("Merkki,Lat", "-1,33.9", REST_S), "", "Merkki", "--column lat_sign=Merkki"),
    (table("Fok,Perc,Mp", "47,15,0", REST_N), "--column lat=Fok", "Perc", "--column lat=1-3"),
    (table("Lat,Perc,Mp", "47,15,0", REST_N), "", "Perc", "--column lat=1-3"),
    (table("Lat (DMS)", "47.1500", REST_N), "", "Lat (DMS)", '--column lat_degmin="Lat (DMS)"'),
    (table("Lat", "471500", REST_N), "", "Lat", "--column lat_ddmmss=Lat"),
    (table("Position", "8.5 47.25", REST_N), "", "Position", "--column position_lonlat=Position"),
    (table("Teho (dBW)", "52.5", BEAM), "", "Teho (dBW)", '--column eirp="Teho (dBW)"'),
    (table("Effekt (kW)", "177.83", BEAM), "", "Effekt (kW)", '--column eirp="Effekt (kW)"'),
    (
        table("Teho (dBm),Vahvistus (dBi)", "40,42.5", BEAM),
        "--column eirp=1",
        "Teho (dBm)",
        "--column tx_power=1 --column gain=2",
    ),
    (
        table("Tx power (dBm),Gain (dBi)", "40,42.5", BEAM),
        "--column eirp=1",
        "Tx power (dBm)",
        "--column tx_power=1",
    ),
    (table("Tx power (dBm)", "40", BEAM), "", "Tx power (dBm)", "--column tx_power=1 --assume gain_dbi=42.5"),
    (table("ERP (dBW)", "50.35", BEAM), "--column eirp=1", "ERP (dBW)", "--column erp=1"),
    (
        table("EIRP (dBW/4kHz)", "22.5", BEAM),
        "",
        "EIRP (dBW/4kHz)",
        "--column eirp=1 --assume bandwidth_mhz=4",
    ),
    (
        table("EIRP per MHz (dBW)", "42.5", BEAM),
        "--column eirp_dbw=1",
        "EIRP per MHz",
        "--column eirp=1 --assume bandwidth_mhz=10",
    ),
    (table("EIRP (dBW),Huippu (dBW)", "30,52.5", BEAM), "", "Huippu (dBW)", "--column eirp=2"),
    (table("EIRP (dBW),Unit", "82.5,dBm", BEAM), "", "EIRP (dBW)", None),
    (table("EIRP (dBW)", "0", BEAM), "", "0 dBW", None),
    (table("EIRP (dBkW)", "22.5", BEAM), "--column eirp=1 --power-unit dBW", "EIRP (dBkW)", None),
    (
        table("Altitude (m),Masto (m)", "180,45", NO_HEIGHT),
        "",
        "Masto (m)",
        '--column ground="Altitude (m)" --column mast="Masto (m)"',
    ),
    (
        table("Maasto (m),Korkeus (m)", "180,45", NO_HEIGHT),
        "--column height=2",
        "Maasto (m)",
        "--column ground=1 --column mast=2",
    ),
    (table("Ground (m),Tower (m),Antenni (m)", "180,90,45", NO_HEIGHT), "", "Antenni (m)", "--column mast=3"),
    (table("Height (m),Datum", "45,AGL", NO_HEIGHT), "", "Datum", None),
    (table("Height AGL (m)", "45", NO_HEIGHT), "--column height=1", "Height AGL (m)", None),
    (table("Height (cm)", "2250", NO_HEIGHT), "--column height=1 --height-unit m", "Height (cm)", None),
    (table("Tilt,Suunta", "0.2,D", NO_TILT), "", "Suunta", None),
    (table("Tilt,Electrical tilt", "3,-2.8", NO_TILT), "", "Electrical tilt", None),
    (table("Lutning (nedåt)", "-0.2", NO_TILT), "--column elevation=1", "Lutning (nedåt)", None),
    (table("Slope %", "0.349", NO_TILT), "--column elevation=1", "Slope %", "--column elevation_percent=1"),
    (table("Tilt (0.1°)", "2", NO_TILT), "--column elevation=1", "Tilt (0.1°)", None),
    (table("Zenith angle", "89.8", NO_TILT), "--column elevation=1", "Zenith angle", None),
    (
        table("Bäring (magnetisk)", "113.5", NO_AZIMUTH),
        "--column azimuth=1",
        "Bäring",
        "--column azimuth=1 --assume declination=-14",
    ),
    (table("Azimuth from south", "279.5", NO_AZIMUTH), "--column azimuth=1", "Azimuth from south", None),
    (table("Azimuth (grad)", "110.5556", NO_AZIMUTH), "", "Azimuth (grad)", "--column azimuth_gon=1"),
    (table("Azimuth,Ref", "113.5,M", NO_AZIMUTH), "", "Ref", None),
    (
        table("Azimuth,Declination", "113.5,-14", NO_AZIMUTH),
        "",
        "Declination",
        "--column declination=Declination",
    ),
    (
        "All bearings are magnetic\n" + table("Azimuth", "113.5", NO_AZIMUTH),
        "",
        "magnetic",
        "--assume declination=-14",
    ),
    (f"Lat,Lon,c1,c2,{REST_S[0]}\n33.9,18.6,S,E,{REST_S[1]}", "", "c1", "--column lat_sign=c1"),
    (table("Lat,Pallonpuolisko", "33.9,P", REST_S), "", "Pallonpuolisko", None),
    (f"Lat,{REST_S[0]},Southern\n33.9,{REST_S[1]},Y", "", "Southern", None),
    (table("Teho,Yksikkö", "52.5,dBW", BEAM), "", "Teho", "--column eirp=Teho"),
    (table("Teho", "52.5 dBW", BEAM), "", "Teho", "--column eirp=Teho"),
    (table("EIRP (dBW),Remark", "46,value is ERP", BEAM), "", "Remark", None),
    (table("Nedtilt", "-0.2", NO_TILT), "--column elevation=1", "Nedtilt", None),
    (table("Ground (m),Building height (m),Mast (m)", "100,100,25", NO_HEIGHT), "", "Building", None),
    (table("Azimuth,Back azimuth", "279.5,99.5", NO_AZIMUTH), "", "Back azimuth", None),
    (table("Frequency (MHz)", '"18000,6034"', NO_FREQ), "", "18000,6034", None),
    ("Lat;Height (m);Azimuth;Tilt;GHz;EIRP (W)\n47;225;99;0;6;177.830", "", "EIRP (W)", None),
    (
        table("Height (m)", "45", NO_HEIGHT) + "".join(f"{h},{NO_HEIGHT[1]}\n" for h in (9, 20, 30)),
        "",
        "Height (m)",
        None,
    ),
    (table("Frequency (MHz)", "6.034", NO_FREQ), "", "6.034 MHz", None),
    (table("Frequency (MHz),Taajuus (MHz)", "18000,6034", NO_FREQ), "", "Taajuus (MHz)", "--column freq=2"),
    (table("X,Y", "8.5,47.25", REST_N), "", "latitude", "--column lat=Y"),
    (table("EIRP (dBW),Ref. bandwidth", "42.5,per 1 MHz", BEAM), "", "Ref. bandwidth", None),
    (table("Tx power (dBm),Gain (dBi),Waveguide loss (dB/100m)", "40,45,4.5", BEAM), "", "dB/100m", None),
    (
        table("Ground (m),Tower (m),Antenna height up the tower (m)", "180,90,45", NO_HEIGHT),
        "",
        "up the",
        None,
    ),
    (
        "Azimuths are in degrees.minutes\n" + table("Azimuth", "99.30", NO_AZIMUTH),
        "",
        "degrees.minutes",
        None,
    ),
]


@pytest.mark.parametrize(("text", "flags", "named", "answer"), ASKED)
def test_asked_about(screen, text, flags, named, answer):
    assert named in remarks(screen(text, *shlex.split(flags)))
    if answer:
        answered = screen(text, *shlex.split(answer))
        assert remarks(answered) == ""
        assert is_right(answered, SOUTH if REST_S[1] in text else NORTH)


@pytest.mark.parametrize(
    "name", ["Tx power (dBm)", "Teho (W)", "Licensed ERP (dBW)", "EIRP (dBW/MHz)", "Power (dBW)"]
)
def test_no_hint_offers_another_power_as_the_eirp(screen, name):
    said = remarks(screen(table(name, "10", BEAM)))
    assert name in said
    assert "--column eirp" not in said


@pytest.mark.parametrize(
    ("note", "is_doubt"), [("EIRP is for a clear sky. Add 10 dB for the most.", True), ("Issue 4", False)]
)
def test_a_note_on_a_sheet_of_its_own(screen, tmp_path, note, is_doubt):
    book = openpyxl.Workbook()
    for line in table("Lat", "47.25", REST_N).splitlines():
        book.active.append(line.split(","))
    book.create_sheet("Read me").append([note])
    book.save(tmp_path / "links.xlsx")
    result = screen(tmp_path / "links.xlsx")
    assert is_right(result, NORTH)
    assert ("Row 1 of the sheet 'Read me' was not applied" in remarks(result)) == is_doubt


def test_a_hemisphere_that_shows_only_late_in_the_file(screen):
    text = (
        table("Lat,Félteke", "47.25,N", REST_N) + f"47.25,N,{REST_N[1]}\n" * 1_100 + f"33.9,S,{REST_S[1]}\n"
    )
    result = screen(text)
    assert [i for i, row in enumerate(result.rows) if row["warning"]] == [1_101]
    assert "Félteke" in remarks(result)


@pytest.mark.parametrize(
    ("names", "good", "bad"), [("Lat,Lat flag", "47.25,N", "47.25,-"), ("Lat,COR_MN_LAT", "47,15", "47,99")]
)
def test_one_bad_cell_does_not_turn_a_companion_off(screen, names, good, bad):
    rows = screen(table(names, good, REST_N) + f"{bad},{REST_N[1]}\n").rows
    assert [row["verdict"] for row in rows] == ["over_limit", "error"]
    assert float(rows[0]["separation_deg"]) == pytest.approx(NORTH[0], abs=1e-3)


@pytest.mark.parametrize("cell", ["S", "Süd", "dBm", "ft", "value is e.r.p."])
def test_a_column_that_is_empty_until_late_in_the_file(screen, cell):
    rows = f"47.25,{REST_N[1]},\n" * 1_100 + f"47.25,{REST_N[1]},see file\n33.9,{REST_S[1]},{cell}\n"
    result = screen(f"Lat,{REST_N[0]},Megjegyzés\n{rows}")
    assert [i for i, row in enumerate(result.rows) if row["warning"]] == [1_101]
    assert "Megjegyzés" in remarks(result)


@pytest.mark.parametrize("early", ["see file", "N", "true", ""])
@pytest.mark.parametrize("name", ["Remark", "Source"])
def test_a_remark_that_shows_only_late_in_the_file(screen, name, early):
    rows = f"47.25,{REST_N[1]},{early}\n" * 1_100 + f"47.25,{REST_N[1]},value is ERP\n"
    result = screen(f"Lat,{REST_N[0]},{name}\n{rows}")
    assert [i for i, row in enumerate(result.rows) if row["warning"]] == [1_100]
    assert name in remarks(result)


def test_a_cell_gets_one_warning(screen):
    (row,) = screen(table("Azimuth,Ref", "113.5,magnetic", NO_AZIMUTH)).rows
    assert row["warning"].count("'Ref'") == 1


@pytest.mark.parametrize("name", ["X", "Region", "Zone"])
def test_a_hemisphere_under_the_name_of_something_else(screen, name):
    text = table(f"Lat,{name}", "33.9,S", REST_S)
    assert f"--column lat_sign={name}" in remarks(screen(text))
    assert is_right(screen(text, "--column", f"lat_sign={name}"), SOUTH)
    assert remarks(screen(table(f"Lat,{name}", "47.25,N", REST_N))) == ""


def test_the_summary_says_which_way_a_tilt_was_read(screen):
    assert "'Tilt', positive upwards" in screen(table("Tilt", "0.2", NO_TILT)).stderr
    assert "'Downtilt', positive downwards\n" in screen(table("Downtilt", "0.2", NO_TILT)).stderr


def test_a_column_of_signs_far_from_the_latitude(screen):
    result = screen(f"Lat,{REST_N[0]},Előjel\n47.25,{REST_N[1]},1\n33.9,{REST_S[1]},-1\n")
    assert [bool(row["warning"]) for row in result.rows] == [False, True]
    assert "--column lat_sign=Előjel" in remarks(result)


def test_letters_by_language(screen):
    czech = "Zeměpisná šířka;Nadmořská výška (m);Azimut;Náklon;Kmitočet (MHz);EIRP (dBW)\n47°15' S;225;99,5;0,2;6034;52,5"
    assert is_right(screen(czech), NORTH)
    assert "sever" in remarks(screen(czech))
    for names, azimuth_deg in (
        ("Breite A,Länge A,Breite B,Länge B", 90),
        ("Latitud A,Longitud A,Latitud B,Longitud B", 270),
    ):
        (row,) = screen(f"{names},height_m,tilt,GHz\n0.001,7 O,0.001,7.1 O,100,0,6").rows
        assert float(row["beam_azimuth_deg"]) == pytest.approx(azimuth_deg, abs=0.01)


def test_minutes_that_only_the_values_betray(screen):
    def register(step):
        return f"Lat,{REST_N[0]}\n" + "".join(f"{40 + i % 5}.{i * step:02},{REST_N[1]}\n" for i in range(14))

    assert "lat_degmin" in remarks(screen(register(4)))
    assert remarks(screen(register(7))) == ""

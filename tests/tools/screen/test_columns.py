"""How columns are found. The usual station: 45° N, azimuth 100°, level, 100 m, 6 GHz, 50 dBW."""

import re
import shlex

import pytest

SEPARATION_DEG = 1.13677
MARGIN_DB = 47 + 8 * (SEPARATION_DEG - 0.5) - 50


def is_the_station(result):
    (row,) = result.rows
    separation_deg, margin_db = float(row["separation_deg"]), float(row["margin_db"])
    return abs(separation_deg - SEPARATION_DEG) <= 1e-5 and abs(margin_db - MARGIN_DB) <= 1e-4


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon,azimuth,elevation_deg,height_m,freq_ghz,eirp_dbw\n45,7,100,0,100,6,50",
        "LATITUDE;AZIMUT (°);ANGLE DE SITE;ALTITUDE DU SOL (M);HAUTEUR ANTENNE (M);FREQUENCE (MHZ);"
        "PIRE (DBM)\n45;100;0;70;30;6000;80",
        "Latitude;Azimut;Site (°);Altitude (m);Hauteur de l'antenne (m);Fréquence d’émission [kHz];"
        "P.I.R.E. (W)\n45;100;0;70;30;6000000;100000",
        "TxLat,TrueAzimuth,Tilt,GroundElevationFt,AntennaHeightAGL_m,TxFreqMHz,RxFreqMHz,MaxEIRPdBW\n"
        "45,100,0,250,23.8,6000,18000,50",
        "Lat,Bearing,Elevation,Ground (m),Mast (m),Frequency (GHz),e.i.r.p. (kW)\n45,100,0,70,30,6,100",
        "Lat,Az,El (deg),Elevation (m),Antenna height (m),f (GHz),EIRP (dBW),Tx power (dBm)\n"
        "45,100,0,70,30,6,50,30",
        "Lat,Az,Tilt,Antenna height above sea level (m),Ground (m),GHz,EIRP dBW\n45,100°,0,100 m,70,6,50",
        "Lat;Az;Tilt;Hauteur au-dessus du niveau de la mer (m);GHz;PIRE dBW\n45;100;0;100;6;50",
        "Lat,Az,Tilt,Height,Frequency,EIRP\n°,°,°,m,MHz,dBm\n45,100,0,100,6000,80",
        "Details,Values,,,,\nLat,Az,Tilt,Height (M),Freq (M Hz),Eirp (D Bw)\n45,100,0,100,6000,50",
        "Latitude (°S),Az,Tilt,Height (m),GHz,EIRP dBW\n45,80,0,100,6,50",
    ],
)
def test_headers_as_people_write_them(screen, text):
    assert is_the_station(screen(text))


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("lat_d,lat_m,lat_s", "-0,30,0"),
        ("lat_s,lat_m,lat_d", "0,30,-0"),
        ("Lat deg,Lat min,Lat sec,Lat N/S", "0,30,0,S"),
        ("Latitude,Min,Sec,Hémisphère", "0,30,0.0,S"),
        ("Lat (°),Lat ('),Lat (\"),N/S", "0,30,0,s"),
        ("Latitude,Hemisphere", "0.5,South"),
    ],
)
def test_a_coordinate_in_several_cells(screen, names, cells):
    (row,) = screen(f"{names},azimuth,tilt,height_m,GHz\n{cells},89.5,0,100,6").rows
    assert abs(float(row["separation_deg"]) - 0.42868) <= 1e-5


def test_a_coordinate_under_a_merged_name(screen):
    header, row = "Latitude,,,,Azimuth,Tilt,Height (m),GHz\n", "0,30,0,S,89.5,0,100,6"
    assert "--column lat=1-4" in screen(header + row).stderr
    for result in (screen(header + row, "--column", "lat=1-4"), screen(header + "D,M,S,N/S,,,,\n" + row)):
        assert abs(float(result.rows[0]["separation_deg"]) - 0.42868) <= 1e-5


def test_empty_minutes_are_not_replaced_by_the_seconds(screen):
    (row,) = screen("lat_d,lat_m,lat_s,azimuth,tilt,height_m,GHz\n45,,30,100,0,100,6").rows
    assert "one of its cells is empty" in row["error"]


@pytest.mark.parametrize(
    "header",
    [
        "lat,lon,height_m,far_lat,far_lon,far_height_m,GHz",
        "Lat A,Lon A,Altitude A (m),Lat B,Lon B,Altitude B (m),GHz",
        "lat1,lon1,height1_m,lat2,lon2,height2_m,GHz",
        "Latitude émetteur,Longitude émetteur,Altitude émetteur (m),Latitude récepteur,Longitude récepteur,"
        "Altitude récepteur (m),GHz",
        "Transmitter,,,Receiver,,,Radio\nLat,Lon,Height (m),Lat,Lon,Height (m),GHz",
    ],
)
def test_names_of_the_far_end(screen, header):
    (row,) = screen(header + "\n45.454833,-122.550639,345.4,45.389,-123.050389,477.9,6").rows
    assert abs(float(row["beam_azimuth_deg"]) - 259.583) <= 1e-3
    assert abs(float(row["beam_elevation_deg"]) - 0.057) <= 1e-3


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("lat,az,Elevation,height_m,GHz,eirp_dbw\n45,100,0,100,6,50", "--column elevation=Elevation"),
        ("lat,az,tilt,height_m,Frequency,eirp_dbw\n45,100,0,100,6000,50", "--freq-unit MHz"),
        ("lat,az,tilt,ground,mast_m,GHz,eirp_dbw\n45,100,0,250,23.8,6,50", "--height-unit ft"),
        ("lat,az,tilt,height_m,GHz,EIRP\n45,100,0,100,6,80", "--power-unit dBm"),
        (
            "lat,az,tilt,Antenna height (m),GHz,eirp_dbw\n45,100,0,100,6,50",
            '--column height="Antenna height (m)"',
        ),
        ("lat,az,tilt,ground_m,height_m,GHz,eirp_dbw\n45,100,0,70,30,6,50", "--column mast=height_m"),
        (
            "lat,az,tilt,height_amsl_m,agl_m,GHz,eirp_dbw\n45,100,0,100,30,6,50",
            "--column height=height_amsl_m",
        ),
        (
            "lat,az,tilt,ground_m,tower_m,antenna_height_m,GHz,eirp_dbw\n45,100,0,70,90,30,6,50",
            "--column mast=antenna_height_m",
        ),
        ("lat,az,tilt,Elevation (m),GHz,eirp_dbw\n45,100,0,100,6,50", '--column height="Elevation (m)"'),
        ("lat,az,az,tilt,height_m,GHz,eirp_dbw\n45,7,100,0,100,6,50", "--column azimuth=3"),
        ("lat,az,tilt,height_m,eirp_dbw\n45,100,0,100,50", "--assume freq_ghz=6"),
        ("lat,az,height_m,GHz,eirp_dbw\n45,100,100,6,50", "--assume elevation=0"),
    ],
)
def test_a_question_gives_the_flag_that_answers_it(screen, text, flag):
    asked = screen(text)
    assert (asked.exit_code, asked.stdout) == (2, "")
    assert flag in asked.stderr
    assert is_the_station(screen(text, *shlex.split(flag)))


@pytest.mark.parametrize("name", ["Power (dBW)", "Licensed EIRP (dBW)"])
def test_a_power_that_may_not_be_the_eirp_is_pointed_out(screen, name):
    text = f"lat,az,tilt,height_m,GHz,{name}\n45,100,0,100,6,50"
    result = screen(text)
    assert result.rows[0]["margin_db"] == ""
    assert is_the_station(screen(text, *shlex.split(re.search(r"add (--.*)\.", result.stderr)[1])))


def test_a_magnetic_azimuth_is_not_taken_for_a_true_one(screen):
    assert (
        "No column gives the azimuth"
        in screen("lat,Magnetic azimuth,tilt,height_m,GHz\n45,100,0,100,6").stderr
    )


@pytest.mark.parametrize(
    "above", ["", "Links of 2024\n\n", "Ort,Typ,Breite,Richtung,Winkel,Höhe,Takt,Stärke\n"]
)
def test_positions_serve_with_no_header_or_an_unknown_one(screen, above):
    roles = ["lat", "azimuth", "elevation", "height_m", "freq_ghz", "eirp_dbw"]
    flags = [f"--column={role}={i}" for i, role in enumerate(roles, 3)]
    assert is_the_station(screen(above + "AZ,F,45,100,0,100,6,50\n", *flags))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--column lat=9", "numbered from 1 to 5"),
        ("--column lat=Breite", "no column is named 'Breite'"),
        ("--column colour=1", "not a role"),
        ("--column lat", "must give a role and a value"),
        ("--column azimuth=1,2", "only a coordinate"),
        ("--column lat=1 --assume lat=45", "given twice"),
        ("--assume elevation=91", "not between -90 and 90"),
        ("--freq-unit MHz", "stated in GHz"),
        ("--sheet A", "has no sheets"),
        ("--encoding klingon", "Unknown encoding"),
    ],
)
def test_bad_flags(screen, flags, cause):
    result = screen("lat,az,tilt,height_m,GHz\n45,100,0,100,6", *flags.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr

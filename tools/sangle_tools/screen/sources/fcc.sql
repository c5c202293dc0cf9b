-- One row for each frequency on each segment of each path, then the frequencies that are on no path.
-- An alias must differ from its table's name by more than case, or a subquery would see its own table.
-- Each table's `line` is its key. A `link` is a segment, or a path that has none; its `start` is the
-- transmitter of its path. The transmitter of a path through a passive repeater points at the repeater, which
-- only the segments tell, and each repeater sends a beam of its own.

CREATE INDEX hd_key ON HD (licence);
CREATE INDEX lo_key ON LO (licence, location);
CREATE INDEX an_key ON AN (licence, location, antenna);
CREATE INDEX fr_key ON FR (licence, location, antenna);
CREATE INDEX pa_key ON PA (licence, path);
CREATE INDEX sg_key ON SG (licence, path);

CREATE TABLE link AS
SELECT 'SG' AS source, s.line, s.licence, s.call_sign, s.path, s.segment,
    s.location, s.antenna, s.far_location, s.far_antenna,
    coalesce(p.location, first.location) AS start_location, coalesce(p.antenna, first.antenna) AS start_antenna,
    p.line IS NOT NULL AS listed, '' AS passive, p.filed, coalesce(p.line, first.line) AS turn
FROM SG s
LEFT JOIN PA p ON p.line = (SELECT min(line) FROM PA WHERE licence = s.licence AND path = s.path)
JOIN SG first ON first.line = (
    SELECT line FROM SG WHERE licence = s.licence AND path = s.path ORDER BY length(segment), segment, line
)
UNION ALL
SELECT 'PA', line, licence, call_sign, path, '', location, antenna, far_location, far_antenna, location, antenna,
    1, passive, filed, (SELECT min(line) FROM PA WHERE licence = p.licence AND path = p.path)
FROM PA p WHERE NOT EXISTS (SELECT 1 FROM SG WHERE licence = p.licence AND path = p.path);

CREATE INDEX link_key ON link (licence, start_location, start_antenna);

INSERT INTO link
SELECT 'FR', line, licence, call_sign, '', '', location, antenna, NULL, NULL, location, antenna, -1, '', NULL,
    (SELECT min(line) FROM FR WHERE licence = f.licence AND location = f.location AND antenna = f.antenna)
FROM FR f WHERE NOT EXISTS (
    SELECT 1 FROM link WHERE licence = f.licence AND start_location = f.location AND start_antenna = f.antenna
);

CREATE INDEX link_order ON link (listed DESC, turn, length(segment), segment, line);

-- One number may serve two antennas at a location. The least rank is this path's, of the right type.
CREATE VIEW beam AS
SELECT link.*, link.rowid AS number, hd.status,
    lo.line AS lo_line, lo.type AS lo_type, lo.lat, lo.lon, lo.ground,
    an.line AS an_line, an.mast, an.azimuth, an.tilt,
    far_lo.line AS far_lo_line, far_lo.lat AS far_lat, far_lo.lon AS far_lon, far_lo.ground AS far_ground,
    far_an.line AS far_an_line, far_an.mast AS far_mast
FROM link
LEFT JOIN HD hd ON hd.line = (SELECT max(line) FROM HD WHERE licence = link.licence)
LEFT JOIN LO lo ON lo.line = (SELECT min(line) FROM LO WHERE licence = link.licence AND location = link.location)
LEFT JOIN LO far_lo ON far_lo.line = (
    SELECT min(line) FROM LO WHERE licence = link.licence AND location = link.far_location
)
LEFT JOIN AN an ON an.line = (
    SELECT min((2 * (path != link.path) + (type = 'R')) * 4294967296 + line) % 4294967296
    FROM AN WHERE licence = link.licence AND location = link.location AND antenna = link.antenna
)
LEFT JOIN AN far_an ON far_an.line = (
    SELECT min((2 * (path != link.path) + (type != 'R')) * 4294967296 + line) % 4294967296
    FROM AN WHERE licence = link.licence AND location = link.far_location AND antenna = link.far_antenna
)
ORDER BY listed DESC, turn, length(segment), segment, link.line;

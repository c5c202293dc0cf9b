"""The sizes past which a table is refused."""

MAX_LINE_CHARS = 1_000_000
MAX_COLUMNS = 1_000
MAX_UNPACKED_BYTES = 1_000_000_000
# Of a table that a job must hold whole. A cell takes about 80 bytes.
MAX_HELD_BYTES, MAX_HELD_CELLS = 100_000_000, 5_000_000
# A sheet is held as a full rectangle, at 32 bytes a cell, however few of its cells are filled.
MAX_SHEET_CELLS = MAX_UNPACKED_BYTES // 32
# Past this size, the rectangle must be filled in so many of its cells, or a stray one has stretched it.
SMALL_SHEET_CELLS, LEAST_FILLED_SHARE = 2_000_000, 0.02

"""How large an input may be. Each is checked before memory is set aside for it."""

PIXELS = 600_000_000
IMAGE_BYTES = 4 * 2**30
TABLE_BYTES = 256 * 2**20
ROWS = 1_000_000
COLUMNS = 2_000
SMALL_FILE_BYTES = 16 * 2**20
ARCHIVE_BYTES = 50 * 2**30
ARCHIVE_FILES = 100_000

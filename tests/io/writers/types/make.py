"""Writes the files whose types only Arrow's own libraries can make. Needs pyarrow and polars."""

import struct
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyarrow import feather

HERE = Path(__file__).parent

times = {
    "at": pa.array([1700000000123456789, 1720000000 * 10**9], pa.timestamp("ns", "Europe/Berlin")),
    "AT": pa.array([1, None], pa.timestamp("ms", "+05:30")),
    "took": pa.array([1_500_000_000, None], pa.duration("ns")),
    "laps": pa.array([[60], []], pa.list_(pa.duration("s"))),
}
pq.write_table(pa.table(times), HERE / "times.parquet")

for name, column in {
    "run_ends": pc.run_end_encode(pa.array(["a", "a", None, "b"])),
    "list_view": pa.array([[1, 2], None, [3], []], pa.list_view(pa.int32())),
}.items():
    table = pa.table({"x": column, "y": [1, 2, 3, 4]})
    feather.write_feather(table, HERE / f"{name}.arrow", compression="uncompressed")

wide = pl.Series([1, -2, None, 2**100], dtype=pl.Int128)
pl.DataFrame({"x": wide, "y": [1, 2, 3, 4]}).write_ipc(HERE / "int128.arrow")

# Spark adds the days since 4713 BC in 64 bits, which overflow for its last years.
LAST = 9 * 10**18 + 5 * 10**16 + 1
DAY = 86_400 * 10**6
path = HERE / "int96.parquet"
column = pa.array([0, 3 * DAY], pa.timestamp("us"))
pq.write_table(
    pa.table({"at": column}), path, use_deprecated_int96_timestamps=True, compression="none"
)
days, rest = divmod(2**64 - LAST - 2_440_588 * DAY, DAY)
stored = struct.pack("<qi", -rest * 1000, -days)
path.write_bytes(path.read_bytes().replace(struct.pack("<qi", 0, 2_440_591), stored))

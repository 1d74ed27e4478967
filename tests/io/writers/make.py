"""Writes table.csv again with the tools that users have. Needs pandas, Polars and PySpark."""

import shutil
import tempfile
from pathlib import Path

import pandas as pd
import polars as pl
from pyspark.sql import SparkSession

HERE = Path(__file__).parent
SOURCE = HERE / "table.csv"

frame = pd.read_csv(SOURCE, parse_dates=["at"], dtype={"zip": str, "count": "Int16"})
frame = frame.astype({"city": "category", "price": "float32", "at": "datetime64[ns]"})
frame.set_index("key").to_parquet(HERE / "pandas.parquet")
frame.to_feather(HERE / "pandas.feather")

types = {"zip": pl.String, "city": pl.Categorical, "price": pl.Decimal(8, 2)}
table = pl.read_csv(SOURCE, try_parse_dates=True, schema_overrides=types)
table.write_parquet(HERE / "polars.parquet")
table.write_ipc(HERE / "polars_lz4.arrow", compression="lz4")
table.write_ipc_stream(HERE / "polars_zstd.arrows", compression="zstd")

spark = SparkSession.builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()
schema = (
    "key long, zip string, city string, at timestamp, price decimal(8,2), count int, paid boolean"
)
with tempfile.TemporaryDirectory() as folder:
    spark.read.csv(str(SOURCE), schema, header=True).write.parquet(folder, mode="overwrite")
    shutil.copyfile(next(Path(folder).glob("*.parquet")), HERE / "spark.parquet")

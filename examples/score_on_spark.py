"""Scores a Parquet table on Spark, with one `oddrow score` process for each partition.

spark-submit score_on_spark.py orders.oddrow INPUT OUTPUT
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import pyarrow as pa
from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import BooleanType, DoubleType, StringType, StructField, StructType

RESULTS = [
    StructField("anomaly_score", DoubleType()),
    StructField("anomaly_p", DoubleType()),
    StructField("anomaly_flag", BooleanType()),
    StructField("anomaly_column", StringType()),
    StructField("anomaly_reason", StringType()),
]


def score(table: DataFrame, model: str) -> DataFrame:
    """Puts the result columns before those of `table`. `model` is a file that Spark hands out."""

    def score_partition(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        first = next(batches, None)
        if first is None:
            return
        command = ["oddrow", "score", "-", "--model", SparkFiles.get(model), "--format", "arrow"]
        # Spark runs one task on each core already.
        command += ["--workers", "0", "--quiet"]
        # A row's score must not depend on whether it is the last of its partition, as a total is.
        command += ["--all-rows"]
        worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

        def feed() -> None:
            with worker.stdin, pa.ipc.new_stream(worker.stdin, first.schema) as stream:
                for batch in chain([first], batches):
                    stream.write_batch(batch)

        # Rows go in on a thread of their own, or both pipes would fill up and wait for each other.
        with ThreadPoolExecutor(1) as thread, worker:
            feeding = thread.submit(feed)
            if worker.stdout.peek(1):
                for batch in pa.ipc.open_stream(worker.stdout):
                    yield batch.drop_columns("source_row")
            if worker.wait() != 0:
                raise RuntimeError("oddrow failed. Its message is in the executor's log.")
            feeding.result()

    schema = StructType(RESULTS + table.schema.fields)
    return table.mapInArrow(score_partition, schema)


if __name__ == "__main__":
    model_path, source, target = sys.argv[1:]
    spark = SparkSession.builder.appName("oddrow").getOrCreate()
    spark.sparkContext.addFile(model_path)
    score(spark.read.parquet(source), os.path.basename(model_path)).write.parquet(target)

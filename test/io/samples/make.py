"""Writes the files in this folder. It needs duckdb, openpyxl, pandas, polars, pyarrow and scipy."""

import datetime
import decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse

folder = Path(__file__).parent

a = np.array([[1.0, 0, 0, 2], [0, 0, 0, 0], [3, 4, 0, 0], [0, 0, 5, 6.5]])
np.savez(folder / "one.npz", a)
np.savez_compressed(folder / "two.npz", x=a.astype("f4"), y=np.arange(4))
for layout in ["csr", "csc", "coo", "dia"]:
    scipy.sparse.save_npz(folder / f"{layout}.npz", scipy.sparse.csr_array(a).asformat(layout), layout != "coo")
scipy.sparse.save_npz(folder / "bsr.npz", scipy.sparse.bsr_matrix(a, blocksize=(2, 2)))
scipy.sparse.save_npz(folder / "complex.npz", scipy.sparse.csc_matrix(a * 1j))
scipy.io.savemat(folder / "a.mat", {"A": a})

# Row i is r<i>, i, i / 4 (missing where i % 10 is 3) and [i, -i, 0.5].
rows = range(120)
columns = {
    "id": [f"r{i}" for i in rows],
    "count": list(rows),
    "size": [None if i % 10 == 3 else i / 4 for i in rows],
    "vector": [[float(i), float(-i), 0.5] for i in rows],
}
table = pa.table(columns)
small_pages = {"data_page_size": 100, "write_batch_size": 10, "row_group_size": 70, "write_statistics": False}
for codec in ["snappy", "gzip", "brotli", "lz4"]:
    pq.write_table(table, folder / f"{codec}.parquet", compression=codec)
pq.write_table(table, folder / "pages.parquet", use_dictionary=False, write_page_checksum=True, **small_pages)
pq.write_table(table, folder / "version2.parquet", data_page_version="2.0", compression="zstd", **small_pages)
pl.DataFrame(columns).write_parquet(folder / "polars.parquet")
duckdb.from_arrow(table).write_parquet(str(folder / "duckdb.parquet"))

kinds = {
    "day": [datetime.date(2024, 1, 2), datetime.date(2024, 3, 4)],
    "zip": ["01234", "98765"],
    "flag": [True, False],
    "price": [decimal.Decimal("1.10"), decimal.Decimal("-0.30")],
    "place": [{"x": 1.5, "y": 2}, {"x": 3.5, "y": 4}],
    "small": np.array([0.5, 255], dtype="f4"),
}
pd.DataFrame(kinds, index=pd.Index([7, 3], name="key")).to_parquet(folder / "kinds.parquet")
pq.write_table(
    pa.table({"zero": np.zeros(40_000_000, "i1")}),
    folder / "zeros.parquet",
    compression="zstd",
    row_group_size=10**8,
    max_rows_per_page=10**7,
)

frame = pd.DataFrame({"x": [1.5, 2.5], "2019": [3, 4]}, index=[7, 3])
frame.to_excel(folder / "a.xlsx")
frame.to_csv(folder / "a.csv.zip")
pyarrow.feather.write_feather(table.slice(0, 1), folder / "a.arrow")

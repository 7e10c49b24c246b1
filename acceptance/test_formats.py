"""The same numbers, written by the tools that people use, give the same network."""

import datetime
import decimal
import gzip
import json
import subprocess
import zipfile

import duckdb
import h5py
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io

STEP = 0.25
NAMES = [f"n{i}" for i in range(4)]
OPTIONS = ["--model", "linear", "--directed", "--method", "ols"]


def simulate():
    """Two series, in multiples of 1/64 so that even 16 bits hold them exactly."""
    random = np.random.default_rng(0)
    step = 0.5 * np.eye(4) + 0.3 * np.eye(4, k=1)
    states = np.zeros((2, 60, 4))
    for t in range(1, 60):
        states[:, t] = states[:, t - 1] @ step.T + random.normal(size=(2, 4))
    return np.round(states * 64) / 64


CUBE = simulate()
FRAME = pd.DataFrame(CUBE.reshape(-1, 4), columns=NAMES).assign(
    series=np.repeat([0, 1], 60), time=np.tile(np.arange(60) * STEP, 2)
)
SPANS = pd.to_timedelta(FRAME.time, unit="s")
STAMPS = pd.Timestamp("2024-02-29 23:59:55") + SPANS


def workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["Recorded in the basement"])
    sheet = book.create_sheet("data")
    sheet.append(["Subject", "Time", "remark", *NAMES])
    sheet.append(["", "", "", *["mV"] * 4])
    for stamp, row in zip(STAMPS, FRAME.itertuples(), strict=True):
        sheet.append([row.series, stamp.to_pydatetime(), "fine", row.n0, row.n1, row.n2, row.n3])
    book.save(path)


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("day/x", data=CUBE.astype(">f4"), compression="gzip", shuffle=True)
        file["day/gains"] = np.ones(4)


def matlab_73(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("x", data=CUBE.T).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def trials(path):
    path.mkdir()
    FRAME[FRAME.series == 0].drop(columns="series").to_csv(path / "0.csv", index=False)
    FRAME[FRAME.series == 1][["time", *NAMES[::-1]]].to_parquet(path / "1.parquet")


def arrow(path, **columns):
    table = pa.Table.from_pandas(FRAME)
    for name, values in columns.items():
        table = table.set_column(table.column_names.index(name), name, values)
    pq.write_table(table, path)


def duck(path, time):
    with duckdb.connect() as database:
        database.register("frame", FRAME)
        database.sql(f"select * replace ({time} as time) from frame").write_parquet(str(path))


def vectors(path):
    FRAME[["series", "time"]].assign(state=list(CUBE.reshape(-1, 4))).to_parquet(path)


MAIN = {
    "clean.csv": lambda path: FRAME.to_csv(path, index=False),
    "timedelta.parquet": lambda path: FRAME.assign(time=SPANS).to_parquet(path),
    "openpyxl.xlsx": workbook,
    "numpy.npy": lambda path: np.save(path, np.asfortranarray(CUBE.astype(">f8"))),
    "numpy.npz": lambda path: np.savez_compressed(path, x=CUBE, gains=np.ones(4)),
    "scipy.mat": lambda path: scipy.io.savemat(path, {"x": CUBE, "who": "me"}, do_compression=True),
    "h5py.h5": hdf5,
    "trials": trials,
}
MORE = {
    "pandas.xlsx": lambda path: FRAME.to_excel(path),
    "half.npy": lambda path: np.save(path, CUBE.astype("f2")),
    "struct.mat": lambda path: scipy.io.savemat(path, {"run": {"x": CUBE, "rate": 4}}),
    "v73.mat": matlab_73,
    "vectors.parquet": vectors,
    "polars.parquet": lambda path: pl.from_pandas(FRAME.assign(time=SPANS)).write_parquet(path),
    "interval.parquet": lambda path: duck(path, "to_milliseconds(1000 * time)"),
    "half.parquet": lambda path: arrow(path, n0=pa.array(FRAME.n0.to_numpy("f2"))),
    "decimal.parquet": lambda path: arrow(path, n1=pa.array(map(decimal.Decimal, FRAME.n1))),
    "unsigned.parquet": lambda path: arrow(
        path, series=pa.array([2**63 - 1 + int(s) for s in FRAME.series], pa.uint64())
    ),
    "clock.parquet": lambda path: arrow(
        path, time=pa.array([(datetime.datetime.min + s.to_pytimedelta()).time() for s in SPANS])
    ),
    "int96.parquet": lambda path: FRAME.assign(time=STAMPS).to_parquet(
        path, use_deprecated_int96_timestamps=True
    ),
    **{
        f"{unit}.parquet": lambda path, unit=unit: arrow(
            path, time=pa.array(STAMPS).cast(pa.timestamp(unit, "UTC"))
        )
        for unit in ("ms", "us", "ns")
    },
    **{
        f"{codec}.parquet": lambda path, codec=codec: FRAME.to_parquet(path, compression=codec)
        for codec in ("brotli", "gzip", "zstd", "lz4")
    },
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    for name, write in (MAIN | MORE).items():
        write(folder / name)
    return folder


def test_each_format_gives_the_same_edges_csv(edgewise, files, tmp_path):
    for name in MAIN:
        edgewise("infer", files / name, *OPTIONS, "--dt", str(STEP), "--out", tmp_path / name)
    edges = {name: (tmp_path / name / "edges.csv").read_text() for name in MAIN}
    assert len(edges["clean.csv"].splitlines()) > 4
    assert edges == dict.fromkeys(MAIN, edges["clean.csv"])


def test_each_type_and_codec_gives_the_same_estimates(edgewise, files, tmp_path):
    names = ["clean.csv", *MORE]
    sweep = "Data.series=!sweep " + json.dumps([str(files / name) for name in names])
    edgewise("infer", "-", *OPTIONS, "--dt", str(STEP), "--set", sweep, "--out", tmp_path)
    edges = pd.read_parquet(tmp_path / "edges").sort_values(["target", "source"])
    found = {name: list(edges[edges.point == n].estimate) for n, name in enumerate(names)}
    assert len(found["clean.csv"]) > 4
    assert found == dict.fromkeys(names, found["clean.csv"])


def refusal(root, path, *flags):
    command = [root / "submit/edgewise", "check", path, "--conf", "spark.driver.memory=512m"]
    done = subprocess.run([*command, "--dt", "1", *flags], capture_output=True, text=True)
    assert done.returncode == 2, done.stderr
    [line] = done.stderr.splitlines()
    assert path.name in line
    return line


@pytest.mark.parametrize("name", [*list(MAIN)[1:-1], "v73.mat"])
def test_a_truncated_file_is_refused(root, files, tmp_path, name):
    whole = (files / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) * 2 // 3])
    assert "cut short" in refusal(root, tmp_path / name)


def test_several_arrays_or_sheets_are_listed(root, edgewise, tmp_path):
    np.savez(tmp_path / "two.npz", x=CUBE, truth=np.eye(4))
    assert "--variable with one of: x (2 x 60 x 4), truth" in refusal(root, tmp_path / "two.npz")
    edgewise("check", tmp_path / "two.npz", "--variable", "x", "--dt", "1")
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        FRAME.to_excel(book, sheet_name="before")
        FRAME.to_excel(book, sheet_name="after")
    assert "--sheet with one of: before, after" in refusal(root, tmp_path / "two.xlsx")
    edgewise("check", tmp_path / "two.xlsx", "--sheet", "after")


def test_a_file_that_expands_enormously_is_refused_in_a_small_heap(root, files, tmp_path):
    zeros = np.zeros((400_000, 100))
    np.savez_compressed(tmp_path / "big.npz", x=zeros)
    scipy.io.savemat(tmp_path / "big.mat", {"x": zeros}, do_compression=True)
    with h5py.File(tmp_path / "big.h5", "w") as file:
        file.create_dataset("x", (10**9, 100), "f8", chunks=(1000, 100), compression="gzip")
    pq.write_table(pa.table({name: zeros.ravel() for name in "ab"}), tmp_path / "big.parquet")
    with gzip.open(tmp_path / "big.csv.gz", "wb", 6) as file:
        file.writelines(b"0,0,0,0\n" * 2**17 for _ in range(200))
    (tmp_path / "big.xlsx").write_bytes((files / "openpyxl.xlsx").read_bytes())
    with zipfile.ZipFile(tmp_path / "big.xlsx", "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/padding.xml", b" " * 2**28)
    for path in tmp_path.iterdir():
        line = refusal(root, path)
        assert "fit in memory" in line or "over the limit" in line

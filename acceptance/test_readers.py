"""Files of random shapes and types, written by the real libraries, are read cell for cell.

A failure names the file, whose name has the seed.
"""

import shutil

import deltalake
import h5py
import hdf5plugin
import hdf5storage
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import scipy.io
import scipy.sparse
import xarray as xr

TYPES = ["<f8", ">f8", "<f4", ">f4", "f2", "<i8", ">i4", "<i2", "u1", ">u2", "<u4", "i1"]
ROLES = ["series", "time", "node"]


def values(random, shape, kind="f8"):
    """Numbers that the type holds exactly."""
    whole = random.integers(2, 90, size=shape)
    return (whole / 4 if np.dtype(kind).kind == "f" else whole).astype(kind)


def shuffled(random):
    """A cube by series, time and node, the order to store its axes in, and the flag for that."""
    order = random.permutation(3)
    shape = random.integers(2, 5), random.integers(9, 70), random.integers(5, 9)
    return shape, order, "Data.axes=" + ",".join(ROLES[axis] for axis in order)


def agree(read, cases):
    """Each case is a file with its settings, the cube, and any further things that were read."""
    for (words, cube, more), got in zip(cases, read([case[0] for case in cases]), strict=True):
        assert "states" in got, (words, got)
        np.testing.assert_array_equal(np.array(got["states"], float), cube, err_msg=str(words))
        got["step"] = round(got["times"][0][1] - got["times"][0][0], 9)
        assert {key: got[key] for key in more} == more, words


def hdf5(folder, seed):
    random = np.random.default_rng(seed)
    shape, order, axes = shuffled(random)
    cube = values(random, shape, random.choice(TYPES))
    stored = cube.transpose(order)
    packing = [
        {},
        {"compression": "gzip"},
        {"compression": "gzip", "shuffle": True, "fletcher32": True},
        {"compression": "lzf"},
        dict(hdf5plugin.Zstd()),
    ][random.integers(5)]
    path = folder / f"{seed}.h5"
    with h5py.File(path, "w", libver=["earliest", "v110", "latest"][seed % 3]) as file:
        file["opaque"] = np.zeros(2, "V2")
        file["long"] = np.ones(3, np.longdouble)
        array = file.create_dataset(
            "group/x",
            stored.shape,
            stored.dtype,
            chunks=tuple(int(random.integers(1, n + 1) ** random.random()) for n in stored.shape),
            maxshape=tuple([n, n, 2 * n + 3, None][random.integers(4)] for n in stored.shape),
            fillvalue=7,
            **packing,
        )
        # What is never written has the fill value.
        stored[1 : stored.shape[0] // 2] = 7
        array[:1] = stored[:1]
        array[stored.shape[0] // 2 :] = stored[stored.shape[0] // 2 :]
    return [path, axes, "Data.dt=1"], cube, {}


def test_hdf5_in_any_chunks_types_and_versions(read, tmp_path):
    agree(read, [hdf5(tmp_path, seed) for seed in range(150)])


@pytest.mark.parametrize("packing", [None, "gzip"])
def test_hdf5_with_so_many_chunks_that_its_index_has_pages(read, tmp_path, packing):
    cases = []
    for rows, largest in ((700, 700), (70_000 if packing is None else 3000, None)):
        cube = values(np.random.default_rng(rows), (1, rows, 2))
        with h5py.File(tmp_path / f"{rows}.h5", "w", libver="latest") as file:
            file.create_dataset(
                "x", data=cube[0], chunks=(1, 1), maxshape=(largest, 2), compression=packing
            )
        cases.append(([tmp_path / f"{rows}.h5", "Data.dt=1"], cube, {}))
    agree(read, cases)


def plain(folder, seed):
    """NumPy and MATLAB, told by the flag; or in two axes by a vector of times."""
    random = np.random.default_rng(seed)
    shape, order, axes = shuffled(random)
    cube = values(random, shape, random.choice(["f8", "f4", "i2", "u1", "i8"]))
    arrays, words = {"x": cube.transpose(order), "t": np.arange(shape[1]) / 4}, [axes]
    if seed % 2:
        cube, words = cube[:1], []
        arrays["x"] = cube[0].T if random.integers(2) else cube[0]
    path = folder / f"{seed}.{'npz' if seed % 3 == 0 else 'mat'}"
    if seed % 3 == 0:
        np.savez(path, **{**arrays, "x": np.array(arrays["x"], order="CF"[random.integers(2)])})
    elif seed % 3 == 1:
        if seed % 4 == 1:
            arrays["x"] = scipy.sparse.csc_matrix(arrays["x"].astype(float))
        scipy.io.savemat(path, arrays, do_compression=bool(random.integers(2)))
    else:
        hdf5storage.savemat(str(path), arrays, store_python_metadata=False)
    return [path, *words], cube, {"step": 0.25}


def test_numpy_and_matlab_in_any_order(read, tmp_path):
    agree(read, [plain(tmp_path, seed) for seed in range(48)])


@pytest.mark.parametrize("version", ["5", "7.3"])
def test_a_cell_array_of_trials_has_their_times_and_names(read, tmp_path, version):
    trials, times = np.empty((2, 1, 3), object)
    for n, length in enumerate((30, 20, 25)):
        trials[0, n] = values(np.random.default_rng(n), (4, length))
        times[0, n] = np.arange(length)[None] / 2
    labels = np.array([["Cz"], ["Fz"], ["Oz"], ["Pz"]], object)
    data = {"data": {"trial": trials, "time": times, "label": labels}}
    path = tmp_path / "trials.mat"
    if version == "5":
        scipy.io.savemat(path, data)
    else:
        hdf5storage.savemat(str(path), data, store_python_metadata=False)
    [got] = read([[path]])
    assert got["nodes"] == ["Cz", "Fz", "Oz", "Pz"]
    assert got["states"] == [trial.T.tolist() for trial in trials[0]]
    assert got["times"] == [time[0].tolist() for time in times[0]]


def netcdf(folder, seed):
    random = np.random.default_rng(seed)
    shape, order, _ = shuffled(random)
    cube = values(random, shape)
    cube[:, 3, 1] = np.nan
    names = [f"site {n}" for n in range(shape[2])]
    days = pd.date_range("1999-12-30 06:00", periods=shape[1], freq="6h")
    dimensions = np.array(["member", "valid_time", "place"])
    data = xr.DataArray(cube, dims=dimensions, coords={"valid_time": days, "place": names})
    if seed % 2:
        cube = cube[:1]
        dataset = data[0].to_dataset("place") if seed % 4 == 1 else data[0].T.to_dataset(name="x")
    else:
        dataset = data.transpose(*dimensions[order]).to_dataset(name="x")
    packed = {"dtype": "i2", "scale_factor": 0.25, "add_offset": 10.0, "_FillValue": -7777}
    encoding = [packed, {"dtype": "f4", "_FillValue": 55.125}, {}][random.integers(3)]
    form = ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4", "NETCDF4_CLASSIC"][random.integers(4)]
    leading = all(array.dims[0] == "valid_time" for array in dataset.values())
    path = folder / f"{seed}.nc"
    dataset.to_netcdf(
        path,
        format=form,
        encoding=dict.fromkeys(dataset, encoding),
        unlimited_dims=["valid_time"] if leading else [],
    )
    return [path], cube, {"nodes": names, "step": 21600, "start": "1999-12-30T06:00:00"}


def test_netcdf_with_its_conventions_and_names(read, tmp_path):
    cases = [netcdf(tmp_path, seed) for seed in range(60)]
    grid = values(np.random.default_rng(0), (12, 2, 2))
    with netCDF4.Dataset(tmp_path / "grid.nc", "w", format="NETCDF3_64BIT_DATA") as file:
        for name, points in (("time", 17_522_904 + 24 * np.arange(12)), ("lat", [50.1, 52.5])):
            file.createDimension(name, len(points))
            file.createVariable(name, "f8" if name == "time" else "f4", [name])[:] = points
        file.createDimension("lon", 2)
        file.createVariable("lon", "i8", ["lon"])[:] = [0, 5]
        file["time"].setncatts({"units": "hours since 1-1-1 00:00:0.0", "bounds": "ends"})
        file.createVariable("ends", "f8", ["time", "lon"])
        file.createVariable("air", "f8", ["time", "lat", "lon"])[:] = grid
    names = [f"lat {lat} lon {lon}" for lat in (50.1, 52.5) for lon in (0, 5)]
    more = {"nodes": names, "start": "2000-01-01"}
    agree(read, [*cases, ([tmp_path / "grid.nc"], grid.reshape(1, 12, 4), more)])


def frame(seed):
    random = np.random.default_rng(seed)
    rows = random.integers(9, 50)
    kinds = random.choice(["f8", "f4", "i8", "i2"], size=random.integers(2, 6))
    return pd.DataFrame({f"node {n}": values(random, rows, kind) for n, kind in enumerate(kinds)})


def test_the_hdf5_of_pandas_keeps_names_types_and_index(read, tmp_path):
    cases = []
    for seed in range(24):
        table = frame(seed)
        stamps = pd.date_range("2020-02-28", periods=len(table), freq="min")
        table.index = [
            stamps.as_unit(["s", "us", "ns"][seed % 3]),
            stamps.tz_localize("Asia/Tokyo").rename("when"),
            pd.Index(60.0 * np.arange(len(table)), name="time"),
            pd.MultiIndex.from_product([[3], stamps], names=["trial", "time"]),
        ][seed // 2 % 4]
        path = tmp_path / f"{seed}.h5"
        table.to_hdf(path, key="df", format=["fixed", "table"][seed % 2], complevel=seed % 5)
        cases.append(([path], table.to_numpy()[None], {"nodes": list(table), "step": 60}))
    agree(read, cases)


def test_parquet_keeps_an_index_of_dates_or_periods(read, tmp_path):
    steps = {"h": 3600, "min": 60, "s": 1, "D": 86400, "W": 1, "M": 1, "Q": 1, "Y": 1}
    starts = {"W": "1969-W49", "M": "1969-12", "Q": "1969Q4", "Y": "1969"}
    cases = []
    for seed, (unit, step) in enumerate([*steps.items(), ("dates", 86400)]):
        table = frame(seed)
        make = pd.date_range if unit == "dates" else pd.period_range
        table.index = make("1969-12-03", periods=len(table), freq=unit if unit in steps else "D")
        path = tmp_path / f"{seed}.parquet"
        table.rename_axis("date" if unit == "Y" else None).to_parquet(path)
        more = {"step": step, "start": starts.get(unit, "1969-12-03")}
        cases.append(([path], table.to_numpy()[None], more))
    agree(read, cases)


def test_a_delta_table_is_its_last_version(read, tmp_path):
    table = frame(1).add_prefix("a").rename(columns=lambda name: name.replace(" ", ""))
    rows = table.assign(time=range(len(table)), series="x y")
    deltalake.write_deltalake(tmp_path, rows.assign(anode0=rows.anode0 + 1), partition_by="series")
    deltalake.write_deltalake(tmp_path, rows[:5], mode="overwrite", partition_by="series")
    deltalake.write_deltalake(tmp_path, rows[5:], mode="append", partition_by="series")
    agree(read, [([tmp_path], table.to_numpy()[None], {})])
    [part] = read([[next(tmp_path.glob("series=*"))]])
    assert "part of a Delta table" in part["refusal"]


def test_workbooks_keep_fine_times_and_iso_dates(read, tmp_path):
    table, cases = frame(2), []
    for iso, step in ((True, 0.5), (False, 0.0005)):
        book = openpyxl.Workbook(iso_dates=iso)
        book.active.append(["time", *table])
        for n, row in enumerate(table.to_numpy().tolist()):
            stamp = pd.Timestamp("2024-02-29 12:00") + pd.Timedelta(microseconds=n * step * 1e6)
            book.active.append([stamp.to_pydatetime(), *row])
        book.save(tmp_path / f"{iso}.xlsx")
        cases.append(([tmp_path / f"{iso}.xlsx"], table.to_numpy()[None], {"step": step}))
    agree(read, cases)


def test_sorted_spikes_are_events_in_seconds(read, tmp_path):
    random = np.random.default_rng(0)
    samples = np.cumsum(random.integers(1, 900, size=200)).astype("u8")
    units = random.choice([2, 5, 11], size=200).astype("i4")
    folder = tmp_path / "sorted"
    folder.mkdir()
    np.save(folder / "spike_times.npy", np.append(samples, np.uint64(10**6))[:, None])
    np.save(folder / "spike_clusters.npy", np.append(units, 7))
    np.save(folder / "templates.npy", np.ones((3, 4, 5)))
    (folder / "params.py").write_text("dat_path = 'x.bin'\nsample_rate = 20000.\n")
    (folder / "cluster_group.tsv").write_text("cluster_id\tgroup\n2\tgood\n5\tmua\n7\tnoise\n")
    own = [samples[units == unit] / 20000 for unit in (2, 5, 11)]
    with h5py.File(tmp_path / "units.nwb", "w") as file:
        file["units/id"] = [2, 5, 11]
        file["units/spike_times"] = np.concatenate(own)
        file["units/spike_times_index"] = np.cumsum([len(times) for times in own]).astype("u2")
        file["acquisition/raw/data"] = np.ones((50, 3))
    for got in read([[path, "model=hawkes"] for path in (folder, tmp_path / "units.nwb")]):
        assert got["nodes"] == ["2", "5", "11"]
        np.testing.assert_allclose(got["times"][0], (samples - samples[0]) / 20000, atol=1e-12)
        np.testing.assert_array_equal(np.array([2, 5, 11])[np.argmax(got["states"][0], 1)], units)


def test_a_valid_file_that_is_not_read_is_named_with_its_way_out(read, tmp_path):
    table = frame(3).rename(columns=lambda name: name.replace(" ", ""))
    table.to_stata(tmp_path / "old.dta")
    table.to_stata(tmp_path / "new.dta", version=118)
    pyreadstat.write_sav(table, tmp_path / "a.sav")
    table.to_feather(tmp_path / "a.feather")
    table.assign(who=["a"] * len(table)).to_hdf(tmp_path / "text.h5", key="df")
    table.assign(total="=A2+B2").to_excel(tmp_path / "a.xlsx", engine="xlsxwriter")
    with h5py.File(tmp_path / "blosc.h5", "w") as file:
        file.create_dataset("x", data=np.ones((500, 4)), **hdf5plugin.Blosc())
    for name, mark in (("iceberg", "metadata/v1.metadata.json"), ("hudi", ".hoodie/x")):
        (tmp_path / name / mark).parent.mkdir(parents=True)
        (tmp_path / name / mark).touch()
        table.to_parquet(tmp_path / name / "part-0.parquet")
    expected = {
        "old.dta": "read_stata",
        "new.dta": "Stata",
        "a.sav": "read_spss",
        "a.feather": "read_feather",
        "text.h5": "read_hdf",
        "a.xlsx": "never been calculated",
        "blosc.h5": "h5repack",
        "iceberg": "Iceberg",
        "hudi": "Hudi",
    }
    said = read([[tmp_path / name, "Data.dt=1"] for name in expected])
    for words, got in zip(expected.values(), said, strict=True):
        assert words in got["refusal"]
        assert "damaged" not in got["refusal"]
    # The advice leads to the table.
    pd.read_stata(tmp_path / "old.dta").to_csv(tmp_path / "data.csv", index=False)
    pd.read_hdf(tmp_path / "text.h5", "df").reset_index().to_parquet(tmp_path / "data.parquet")
    exported = [[tmp_path / name, "Data.dt=1"] for name in ("data.csv", "data.parquet")]
    agree(read, [(words, table.to_numpy()[None], {}) for words in exported])


def test_a_changed_file_is_read_or_refused_and_a_cut_one_says_so(read, tmp_path):
    """The reader has a small heap and a time limit."""
    frame(0).to_hdf(tmp_path / "pandas.h5", key="df")
    frame(0).to_hdf(tmp_path / "table.h5", key="df", format="table")
    originals = [
        *(hdf5(tmp_path, seed)[0] for seed in range(6)),
        *(plain(tmp_path, seed)[0] for seed in range(6)),
        *(netcdf(tmp_path, seed)[0] for seed in range(6)),
        *([tmp_path / name, "Data.dt=1"] for name in ("pandas.h5", "table.h5")),
    ]
    random = np.random.default_rng(0)
    changed, cut = [], []
    for path, *words in originals:
        whole = np.fromfile(path, "u1")
        for seed in range(30):
            copy = path.with_stem(f"{path.stem}-{seed}")
            if seed < 4:
                whole[: random.integers(130, len(whole) - 8)].tofile(copy)
                cut.append([copy, *words])
            else:
                other = whole.copy()
                places = random.integers(min(len(whole), 400 * seed), size=3)
                other[places] = random.choice([0, 1, 127, 255], size=3)
                other.tofile(copy)
                changed.append([copy, *words])
    for words, got in zip(cut, read(cut), strict=True):
        assert "cut short" in got.get("refusal", ""), (words, got)
    said = read(changed)
    assert [(w, got) for w, got in zip(changed, said, strict=True) if "crash" in got] == []
    assert any("refusal" in got for got in said)


def test_a_run_reads_its_copy_of_a_folder_and_says_how(edgewise, tmp_path, capfd):
    table = frame(5).rename(columns=lambda name: name.replace(" ", ""))
    for shift in (1, 0):
        rows = table.assign(time=np.arange(len(table)) + 100 * shift)
        deltalake.write_deltalake(tmp_path / "delta", rows, mode="overwrite")
    flags = ["--model", "linear", "--method", "ols"]
    edgewise("infer", tmp_path / "delta", *flags, "--out", tmp_path / "out")
    assert f"Missing cells: 0 of {table.size}." in capfd.readouterr().out
    shutil.rmtree(tmp_path / "delta")
    edgewise("analyse", tmp_path / "out")

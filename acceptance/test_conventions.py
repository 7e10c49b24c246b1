"""Files are read as their format's specification says."""

import json
import struct

import deltalake
import h5py
import hdf5storage
import netCDF4
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io

VALUES = np.random.default_rng(0).integers(-300, 300, (40, 3)) / 64
FRAME = pd.DataFrame(VALUES, columns=["a", "b", "c"]).assign(time=np.arange(40) / 2)


def assert_holds(got, values=VALUES):
    assert "states" in got, got
    np.testing.assert_allclose(np.array(got["states"], float), values[None], atol=1e-12)


@pytest.mark.parametrize("version", ["earliest", "latest"])
def test_nwb_has_gains_linked_times_and_invalid_times(read, tmp_path, version):
    gains, expected = np.array([1, 8, 0.25]), VALUES.copy()
    expected[10:12] = np.nan
    with h5py.File(tmp_path / "a.nwb", "w", libver=version) as file:
        data = file.create_dataset("acquisition/field/data", data=(VALUES - 2) / gains * 1024)
        data.attrs.update(conversion=1 / 1024, offset=2.0, unit="volts")
        file["acquisition/field/channel_conversion"] = gains
        file["acquisition/other/timestamps"] = FRAME.time
        file["acquisition/field/timestamps"] = h5py.SoftLink("/acquisition/other/timestamps")
        file["processing/field"] = h5py.SoftLink("/acquisition/field")
        file["intervals/invalid_times/start_time"] = [4.9]
        file["intervals/invalid_times/stop_time"] = [5.6]
    for got in read(
        [[tmp_path / "a.nwb"], [tmp_path / "a.nwb", "Data.variable=processing/field/data"]]
    ):
        assert_holds(got, expected)
        assert got["times"][0][1] == 0.5


def test_nwb_units_count_only_while_observed_and_unless_noise(read, tmp_path):
    with h5py.File(tmp_path / "a.nwb", "w") as file:
        file["units/id"] = [4, 5, 6]
        file["units/quality"] = ["good", "noise", "mua"]
        file["units/spike_times"] = [1, 2, 11, 21, 26, 3, 4, 0.5, 2.5, 22, 23]
        file["units/spike_times_index"] = [5, 7, 11]
        file["units/obs_intervals"] = [[0, 30], [0, 5], [0, 10], [20, 30]]
        file["units/obs_intervals_index"] = [1, 2, 4]
        file["intervals/invalid_times/start_time"] = [25]
        file["intervals/invalid_times/stop_time"] = [27]
    [got] = read([[tmp_path / "a.nwb", "model=hawkes"]])
    assert got["nodes"] == ["4", "6"]
    assert got["times"] == [[0, 0.5, 1.5, 2], [20.5, 21.5, 22.5]]


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf_has_packed_ranges_and_quality_flags(read, tmp_path, form):
    expected = VALUES.copy()
    expected[5] = [np.nan, VALUES[5, 1], np.nan]
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format=form) as file:
        file.createDimension("time", 40)
        file.createVariable("time", "f8", "time")[:] = FRAME.time
        for name in "abc":
            packed = (64 * FRAME[name]).to_numpy("i2").copy()
            flags = np.ones(40, "i1")
            packed[5], flags[5] = {"a": (401, 1), "b": (packed[5], 2), "c": (0, 4)}[name]
            level = file.createVariable(name, "i2", "time")
            level[:] = packed
            level.setncatts({"scale_factor": 1 / 64, "valid_range": np.array([-400, 400], "i2")})
            level.ancillary_variables = f"{name}_qc"
            quality = file.createVariable(f"{name}_qc", "i1", "time")
            quality[:], quality.flag_values = flags, np.array([1, 2, 4], "i1")
            quality.flag_meanings = "good probably_good bad"
    assert_holds(*read([[tmp_path / "a.nc"]]), expected)


def timetable(name):
    """A variable of MATLAB's opaque class, whose content is elsewhere in the file."""

    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    ids = [element(6, struct.pack("<II", 13, 0)), element(5, struct.pack("<ii", 6, 1))]
    ids += [element(1, b""), element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))]
    words = [element(1, word) for word in (name, b"MCOS", b"timetable")]
    parts = [element(6, struct.pack("<II", 17, 0)), *words, element(14, b"".join(ids))]
    return element(14, b"".join(parts))


def test_matlab_asks_where_the_recording_may_be_what_it_cannot_read(read, tmp_path):
    arrays = {"analytic": VALUES + 1j, "filter": VALUES}
    scipy.io.savemat(tmp_path / "complex.mat", arrays)
    hdf5storage.savemat(tmp_path / "v73.mat", arrays, store_python_metadata=False)
    scipy.io.savemat(tmp_path / "table.mat", {"filter": VALUES})
    with (tmp_path / "table.mat").open("ab") as file:
        file.write(timetable(b"analytic"))
    files = list(tmp_path.iterdir())
    for got in read([[file, "Data.dt=1"] for file in files]):
        assert "analytic" in got.get("refusal", ""), got
        assert "--variable with one of: filter" in got["refusal"]
    for got in read([[file, "Data.dt=1", "Data.variable=filter"] for file in files]):
        assert_holds(got)


def test_numpy_records_are_a_table(read, tmp_path):
    records = FRAME.astype({"b": "f4"}).to_records(index=False)
    np.save(tmp_path / "a.npy", records)
    np.savez(tmp_path / "a.npz", log=records.astype(np.dtype(records.dtype.descr, align=True)))
    for got in read([[file] for file in tmp_path.iterdir()]):
        assert_holds(got)
        assert got["nodes"] == ["a", "b", "c"]


def test_a_range_index_is_the_time(read, tmp_path):
    FRAME[["a", "b", "c"]].set_axis(pd.RangeIndex(5, 405, 10, name="time")).to_parquet(
        tmp_path / "a"
    )
    [got] = read([[tmp_path / "a"]])
    assert_holds(got)
    assert got["times"][0][:2] == [0, 10]


def test_a_stream_is_the_files_that_it_committed(read, tmp_path):
    (tmp_path / "_spark_metadata").mkdir()
    for name, rows in {"z": FRAME[:20], "y": FRAME[20:], "failed": FRAME[30:]}.items():
        rows.drop(columns="time").to_parquet(tmp_path / f"part-{name}.parquet", index=False)
    for batch, name in {"8": "z", "9.compact": "z", "10": "y"}.items():
        entry = {"path": f"file:///moved/part-{name}.parquet", "action": "add"}
        (tmp_path / "_spark_metadata" / batch).write_text("v1\n" + json.dumps(entry))
    assert_holds(*read([[tmp_path, "Data.dt=1"]]))


def append_commit(table, *actions):
    log = table / "_delta_log"
    version = deltalake.DeltaTable(table).version() + 1
    (log / f"{version:020}.json").write_text("\n".join(map(json.dumps, actions)))


def test_delta_keeps_its_order_through_a_checkpoint_and_takes_a_new_column(read, tmp_path):
    rows, expected = FRAME.drop(columns="time").reset_index(drop=True), VALUES.copy()
    expected[:5, 2] = np.nan
    for start in range(0, 40, 5):
        part = pa.Table.from_pandas(rows[start : start + 5], preserve_index=False)
        part = part if start else part.drop_columns("c")
        deltalake.write_deltalake(tmp_path, part, mode="append", schema_mode="merge")
        if start == 10:
            deltalake.DeltaTable(tmp_path).create_checkpoint()
    (tmp_path / "_delta_log" / f"{0:020}.json").unlink()
    [got] = read([[tmp_path, "Data.dt=1"]])
    assert_holds(got, expected)
    assert any("order of the table's log" in note for note in got["notes"])


def z85(content):
    letters = (
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
    )
    words = struct.iter_unpack(">I", content + bytes(-len(content) % 4))
    return "".join(letters[word // 85**n % 85] for (word,) in words for n in range(4, -1, -1))


def test_delta_drops_deleted_rows_and_refuses_unknown_features(read, edgewise, tmp_path):
    table = tmp_path / "table"
    spoilt = pd.concat([FRAME[:3], FRAME[:1] + 99, FRAME[3:]], ignore_index=True)
    deltalake.write_deltalake(table, spoilt)
    lines = (table / "_delta_log" / f"{0:020}.json").read_text().splitlines()
    [added] = [action["add"] for action in map(json.loads, lines) if "add" in action]
    # One Roaring bitmap with one container, which holds row 3.
    bitmap = struct.pack("<IQIIIHHIH", 1681511377, 1, 0, 12346, 1, 0, 0, 16, 3)
    vector = {
        "storageType": "i",
        "pathOrInlineDv": z85(bitmap),
        "sizeInBytes": len(bitmap),
        "cardinality": 1,
    }

    def protocol(feature):
        versions = {"minReaderVersion": 3, "minWriterVersion": 7}
        return {"protocol": versions | {"readerFeatures": [feature], "writerFeatures": [feature]}}

    removal = {"remove": {"path": added["path"], "dataChange": True}}
    append_commit(
        table, protocol("deletionVectors"), removal, {"add": added | {"deletionVector": vector}}
    )
    assert_holds(*read([[table]]))
    edgewise("infer", table, "--model", "linear", "--method", "ols", "--out", tmp_path / "run")
    assert len(pd.read_parquet(tmp_path / "run/inputs")) == 40
    (table / "_delta_log" / f"{2:020}.json").write_text(json.dumps(protocol("fromTheFuture")))
    assert "fromTheFuture" in read([[table]])[0]["refusal"]

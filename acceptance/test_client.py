"""The Python client, installed in the environment of these tests."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import SparkSession

import edgewise as client

QUICK = {"model": "linear", "directed": True, "method": "calibrated", "chains": 2}
ENDLESS = {**QUICK, "set": {"Calibrated.warmup": 100_000_000}}


@pytest.fixture(scope="module")
def frame():
    """<b>a drives b."""
    random, states = np.random.default_rng(0), np.zeros((400, 3))
    for t in range(1, 400):
        states[t] = 0.5 * states[t - 1] + [0, 0.6 * states[t - 1, 0], 0] + random.normal(size=3)
    return pd.DataFrame(states, columns=["<b>a", "b", "c"], index=np.arange(400.0))


@pytest.fixture(scope="module")
def run(frame, tmp_path_factory):
    return client.infer(frame, out=tmp_path_factory.mktemp("client") / "my run [1]", **QUICK)


def test_a_frame_gives_its_network_in_every_form(run):
    assert run.verdict == "trusted"
    assert run.edges[run.edges.found][["source", "target"]].to_numpy().tolist() == [["<b>a", "b"]]
    assert run.matrix().loc["b", "<b>a"] == pytest.approx(0.6, abs=0.1)
    assert run.matrix().loc["<b>a", "b"] == 0
    assert run.to_networkx()["<b>a"]["b"]["weight"] == run.matrix().loc["b", "<b>a"]
    draws = run.to_arviz().posterior.weight.sel(edge="<b>a -> b")
    assert draws.sizes["chain"] == 2
    assert float(draws.mean()) == pytest.approx(run.matrix("mean").loc["b", "<b>a"], rel=1e-5)
    page = run._repr_html_()
    assert "Trusted" in page
    assert "&lt;b&gt;a</text>" in page
    assert "<b>a" not in page


def test_a_run_gives_its_figures_and_a_paragraph_that_repeats_it(run, frame, tmp_path):
    network, matrix, posterior = run.plot()
    assert {text.get_text() for text in network.texts} == {"<b>a", "b", "c"}
    assert np.array_equal(matrix.images[0].get_array(), run.matrix())
    assert posterior.get_title() == "<b>a to b"
    heights, ends, _ = posterior.patches[0].get_data()
    assert np.average(ends[1:], weights=heights) == pytest.approx(0.6, abs=0.1)
    for words in ("3 nodes; 400 rows", "spike and slab", "2 chains", "none failed", "Girolami"):
        assert words in run.methods
    assert "from series.parquet with" in run.methods
    frame.rename_axis("time").reset_index().to_parquet(tmp_path / "kept.parquet")
    kept = {"Data.series": str(tmp_path / "kept.parquet")}
    again = client.run(f"{run.path}/run.json", out=tmp_path / "again", set=kept)
    assert again.matrix().equals(run.matrix())


def test_the_likely_edges_lead(run):
    assert run.headline.startswith("1 link is likely")
    assert run.likely[["source", "target"]].to_numpy().tolist() == [["<b>a", "b"]]
    assert run.likely_links.equals(run.likely)


def test_each_key_of_a_frame_has_its_own_network(frame):
    swapped = frame.rename(columns={"b": "c", "c": "b"})
    parts = {(1, "x"): frame, (2, "x"): swapped, (3, "y"): frame.head(1)}
    keyed = client.infer(pd.concat(parts, names=["id", "step", "time"]), by=["id", "step"], **QUICK)
    assert keyed.keys.id.tolist() == ["1", "2", "3"]
    assert keyed.keys.error.notna().tolist() == [False, False, True]
    assert sorted(zip(keyed.likely.id, keyed.likely.target, strict=True)) == [
        ("1", "b"),
        ("2", "c"),
    ]
    second = keyed.select(key={"id": 2, "step": "x"})
    assert second.verdict == "trusted"
    assert second.matrix().loc["c", "<b>a"] == pytest.approx(0.6, abs=0.1)
    draws = second.to_arviz([("<b>a", "c")]).posterior.weight
    assert float(draws.mean()) == pytest.approx(0.6, abs=0.1)
    assert "<b>a" not in keyed._repr_html_() + second._repr_html_()
    with pytest.raises(client.InputError, match="select"):
        keyed.matrix()
    with pytest.raises(client.InputError, match="3, y failed"):
        keyed.select(key=(3, "y"))


def test_an_array_gives_the_same_and_shows_progress(frame, run, capsys):
    other = client.infer(frame.to_numpy(), dt=1, **QUICK)
    np.testing.assert_allclose(other.matrix(), run.matrix())
    assert "Training: 2/2 chains done" in capsys.readouterr().out


def test_bad_input_raises_the_jars_message(frame, tmp_path):
    broken = frame.astype(object)
    broken.iloc[200, 1] = "oops"
    with pytest.raises(client.InputError, match=r"^series.parquet.*oops"):
        client.infer(broken)
    with pytest.raises(client.InputError, match="--no-such-flag"):
        client.infer(frame, no_such_flag=1)
    with pytest.raises(client.InputError, match="no Edgewise run"):
        client.open(tmp_path)


def test_a_run_of_the_first_release_opens_without_java(root, monkeypatch):
    monkeypatch.setenv("JAVA_HOME", "/nowhere")
    stored = client.open(root / "jobs/src/test/runs/format-1").select(point=0)
    matrix = stored.matrix().to_numpy()
    assert matrix.any()
    assert (matrix == matrix.T).all()
    with pytest.raises(client.EdgewiseError, match="Java was not found"):
        client.run("quickstart")


def test_an_interrupt_stops_the_job(frame, tmp_path):
    frame.rename_axis("time").to_csv(tmp_path / "series.csv")
    script = f"import edgewise; edgewise.infer('series.csv', out='endless', **{ENDLESS})"
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **options) as python:
        next(line for line in python.stdout if line.startswith("Training"))
        [lock] = (tmp_path / "endless/_locks").glob("[!.]*")
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
    with pytest.raises(ProcessLookupError):
        os.kill(int(lock.name.split("_")[1]), 0)


@pytest.fixture(scope="module")
def spark():
    builder = SparkSession.builder.master("local-cluster[1,2,2048]")
    settings = {"driver.host": "127.0.0.1", "ui.enabled": "false", "executor.memory": "2g"}
    with builder.config(map={f"spark.{k}": v for k, v in settings.items()}).getOrCreate() as own:
        yield own


def test_a_spark_frame_runs_on_its_own_session_and_can_be_interrupted(spark, frame, run, tmp_path):
    frame.rename_axis("time").to_parquet(tmp_path / "series.parquet")
    data = spark.read.parquet(str(tmp_path / "series.parquet")).repartition(3)

    # From a thread of its own: Py4J cannot be called in the middle of another of its calls.
    def interrupt():
        while not ended.wait(1):
            if list(tmp_path.glob("endless/_locks/*")) and tracker.getActiveJobsIds():
                signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
                return

    tracker, ended = spark.sparkContext.statusTracker(), threading.Event()
    signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            client.infer(data, out=tmp_path / "endless", **ENDLESS)
    finally:
        ended.set()
    # The endless chains held both cores, so this run ends only if they were stopped.
    other = client.infer(data, out=tmp_path / "run", **QUICK)
    np.testing.assert_allclose(other.matrix(), run.matrix(), atol=0.02)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["endless", "run", "series.parquet"]


def test_a_list_of_spark_frames_is_a_series_each(spark, frame, tmp_path):
    frame.reset_index(names="time").to_parquet(tmp_path / "series.parquet")
    data = spark.read.parquet(str(tmp_path / "series.parquet"))
    halves = [data.where("time < 200"), data.where("time >= 200")]
    run = client.infer(halves, out=tmp_path / "run", **QUICK)
    assert run.table("inputs").series.nunique() == 2


def test_keys_that_are_floats_are_found_and_attributes_are_ignored(frame):
    doses = pd.concat([frame.assign(dose=dose) for dose in (1e-5, 2.0)])
    doses.attrs["saved"] = pd.Timestamp("2024-01-01")
    run = client.infer(doses, by="dose", **QUICK)
    assert [run.select(key=dose).verdict for dose in (1e-5, 2)] == ["trusted"] * 2


def test_the_samples_in_spark_give_the_stored_means(spark, run):
    tables = run.to_spark(spark, prefix="my_")
    means = spark.sql(
        "select source, target, sum(weight * sample_weight) as total, count(*) as rows"
        " from my_edge_samples group by source, target"
    ).toPandas()
    both = means.merge(run.edges)
    assert len(both) == len(run.edges)
    assert (both.rows == tables["sample_weights"].count()).all()
    np.testing.assert_allclose(both.total, both["mean"], atol=1e-6)


def test_a_run_forecasts_and_warns_beyond_its_data(run, frame):
    pushed = run.predict(2, push={"<b>a": 1}, from_=frame.head(100)).set_index(["step", "node"])
    assert pushed.loc[(1, "b"), "time"] == 100
    assert pushed.loc[(1, "b"), "effect"] == pytest.approx(0.6, abs=0.1)
    with pytest.warns(UserWarning, match="range"):
        run.predict(2, hold={"<b>a": 50}, cut=("<b>a", "b"))


def test_a_study_has_its_subjects_and_differences(frame):
    flipped = frame.assign(b=-frame.b)
    parts = {(f"{n:02}", "yx"[n % 2]): (frame, flipped)[n % 2][n * 40 :][:40] for n in range(10)}
    table = pd.concat(parts, names=["who", "group", "time"])
    study = client.infer(table, subject="who", compare="group", **QUICK)
    assert study.differences[study.differences.found].target.tolist() == ["b"]
    own = study.subjects.query("source == '<b>a' and target == 'b'").set_index("subject").estimate
    assert own["01"] < 0 < own["02"]


def test_a_statistic_of_the_draws_is_the_same_on_executors(spark, run):
    here = run.map_draws(lambda matrix: matrix[1, 0])
    pd.testing.assert_frame_equal(run.map_draws(lambda matrix: matrix[1, 0], spark), here)
    assert (here.value * here.weight).sum() == pytest.approx(run.matrix("mean").iloc[1, 0], 1e-5)

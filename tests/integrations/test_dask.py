import os
import signal
import subprocess
import sys
from pathlib import Path

import dask.bag
import dask.dataframe
import distributed
import pandas as pd
import pytest
from strategies import analyses

from chartagger.integrations import cluster
from chartagger.integrations import dask as integration


@pytest.fixture(scope="module")
def client():
    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**settings) as local, distributed.Client(local) as connected:
        yield connected


@pytest.fixture
def inputs(file, corpus, monkeypatch):
    monkeypatch.setattr(cluster, "PART_CHARACTERS", 1)
    return [
        file("".join(f"{corpus.text} {n}\n" for n in range(count)), f"{count}.txt")
        for count in (150, 1)
    ]


def joined(folder):
    return "".join(path.read_text(encoding="utf-8") for path in sorted(folder.glob("part-*")))


def test_a_bag_is_tagged_with_one_model_in_each_worker(client, tagger, corpus):
    lines = [sentence.text for sentence in corpus.sentences]
    documents = integration.tag(dask.bag.from_sequence(lines, npartitions=12)).compute()
    assert list(map(analyses, documents)) == list(map(analyses, tagger.pipe(lines)))

    def resident():
        from chartagger.integrations import dask

        return len(dask._resident)

    assert max(client.run(resident).values()) == 1


def test_a_column_keeps_its_index_and_its_missing_values(client, trained):
    frame = dask.dataframe.from_pandas(
        pd.DataFrame({"text": ["في بلدنا", None, ""]}, index=[3, 5, 9]), npartitions=2
    )
    tagged = frame.assign(
        cut=integration.tag(frame["text"], trained("hmm"), format="segmented")
    ).compute()["cut"]
    assert (tagged[3], pd.isna(tagged[5]), tagged[9]) == ("في بلد+نا", True, "")


def test_a_formatted_column_goes_to_parquet(client, tmp_path):
    texts = pd.DataFrame({"text": [None, None, "في بلدنا", ""]})
    frame = dask.dataframe.from_pandas(texts, npartitions=2)
    cut = integration.tag(frame["text"], format="segmented")
    assert cut.dtype == cut.compute().dtype == "string"
    frame.assign(cut=cut).to_parquet(tmp_path)
    assert pd.read_parquet(tmp_path)["cut"].fillna("?").tolist() == ["?", "?", "في بلد+نا", ""]


def test_each_kind_of_missing_value_stays_missing_in_a_bag(client):
    bag = dask.bag.from_sequence([float("nan"), None, pd.NA, pd.NaT, "بلدنا"], npartitions=2)
    assert integration.tag(bag, format="segmented").compute() == [*[None] * 4, "بلد+نا"]


@pytest.fixture
def written(client, tmp_path):
    def write(name, model=None, **options):
        texts = ["جاء. ثم ذهب.", "", "في بلدنا", None, "", None, "نعم", ""]
        bag = integration.tag(dask.bag.from_sequence(texts, npartitions=4), model, format=name)
        return [Path(name) for name in bag.to_textfiles(str(tmp_path / "part-*"), **options)]

    return write


@pytest.mark.parametrize("options", [{}, {"last_endline": True}])
def test_conllu_files_pass_the_validator_apart_and_joined(written, tmp_path, options):
    paths = written("conllu", **options)
    (whole := tmp_path / "whole.conllu").write_text(joined(tmp_path), encoding="utf-8")
    validate = [Path(sys.executable).with_name("udvalidate"), "--lang", "ar", "--level", "1"]
    for path in (paths[1], whole):
        done = subprocess.run([*validate, path], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    numbers = [line for line in joined(tmp_path).splitlines() if "sent_id" in line]
    assert numbers == [f"# sent_id = {number}" for number in (1, 2, 3, 4)]


def test_each_file_has_one_header(written):
    tables = [pd.read_csv(path, sep="\t") for path in written("tsv", "dialect")]
    assert [sorted(set(table["sentence"])) for table in tables] == [[1, 2], [3], [], [4]]


def test_an_empty_text_keeps_its_line_in_a_file(written, tmp_path):
    written("segmented")
    assert joined(tmp_path) == "جاء .\nثم ذهب .\n\nفي بلد+نا\n\n\n\nنعم\n\n"


def test_a_bag_that_is_made_from_the_result_writes_its_own_strings(client, tmp_path):
    bag = integration.tag(dask.bag.from_sequence(["بلدنا"]), format="segmented")
    bag.map("<{}>".format).to_textfiles(str(tmp_path / "part-*"))
    assert joined(tmp_path) == "<بلد+نا>"


@pytest.mark.parametrize("name", ["conllu", "html"])
def test_parts_join_into_one_processs_output_and_are_not_made_twice(
    client, run, inputs, tmp_path, name
):
    folder, command = tmp_path / "out", ("tag", *inputs, "--format", name)
    on_cluster = (*command, "--scheduler", client.scheduler.address, "-o", folder)
    expected = run(*command).out
    assert run(*on_cluster).status == 0
    assert joined(folder) == expected
    (folder / f"part-0000002.{name}").unlink()
    assert "wrote 1 parts" in run(*on_cluster).err
    assert joined(folder) == expected


def test_parts_of_other_input_are_not_trusted(client, run, inputs, tmp_path):
    on_cluster = ("--scheduler", client.scheduler.address, "-o", tmp_path / "out")
    run("tag", *inputs, *on_cluster)
    run("tag", inputs[1], *on_cluster)
    assert joined(tmp_path / "out") == run("tag", inputs[1]).out


def test_a_worker_killed_in_mid_job_costs_no_line(client, run, inputs, tmp_path, monkeypatch):
    write, victims = cluster._Parts.write, list(client.run(os.getpid).values())[:1]

    def write_and_kill(*arguments):
        write(*arguments)
        while victims:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(cluster._Parts, "write", write_and_kill)
    assert (
        run("tag", *inputs, "--scheduler", client.scheduler.address, "-o", tmp_path / "out").status
        == 0
    )
    assert not victims
    assert joined(tmp_path / "out") == run("tag", *inputs).out

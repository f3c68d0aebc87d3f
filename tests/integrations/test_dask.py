import os
import signal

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
    found = integration.tag(dask.bag.from_sequence(lines, npartitions=12)).compute()
    assert list(map(analyses, found)) == list(map(analyses, tagger.pipe(lines)))

    def resident():
        from chartagger.integrations import dask

        return len(dask._resident)

    assert max(client.run(resident).values()) == 1


def test_a_column_keeps_its_index_and_its_missing_values(client, trained):
    frame = dask.dataframe.from_pandas(
        pd.DataFrame({"text": ["في بلدنا", None, ""]}, index=[3, 5, 9]), npartitions=2
    )
    found = frame.assign(
        cut=integration.tag(frame["text"], trained("hmm"), format="segmented")
    ).compute()["cut"]
    assert (found[3], pd.isna(found[5]), found[9]) == ("في بلد+نا", True, "")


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

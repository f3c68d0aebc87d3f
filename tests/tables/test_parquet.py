import csv
import datetime
import decimal
import json

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

TEXT, SEGMENTS = "في مدرستهم", "في مدرسة+هم"
LAST_DAY = datetime.datetime(9999, 12, 31)


@pytest.fixture
def saved(tmp_path):
    def save(values, **settings):
        table = pa.table({"value": values, "text": [TEXT] * len(values)})
        pq.write_table(table, tmp_path / "in.parquet", **settings)
        return tmp_path / "in.parquet"

    return save


def csv_column(path, name):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return [row[name] for row in csv.DictReader(stream)]


@pytest.mark.parametrize(
    ("values", "kind", "expected"),
    [
        ([4.7, None, 3, 1e-7], pa.float32(), ["4.7", "", "3", "1e-07"]),
        (np.array([4.7], np.float16), pa.float16(), ["4.7"]),
        ([0.1 + 0.2], pa.float64(), ["0.30000000000000004"]),
        ([[4.7, None]], pa.list_(pa.float32()), ["[4.7, null]"]),
        ([{"a": 4.7}], pa.struct({"a": pa.float32()}), ['{"a": 4.7}']),
        ([[("a", 4.7)]], pa.map_(pa.string(), pa.float32()), ['[["a", 4.7]]']),
        ([0, decimal.Decimal("-1e-8")], pa.decimal128(18, 8), ["0.00000000", "-0.00000001"]),
        ([[0]], pa.list_(pa.decimal128(18, 8)), ['["0.00000000"]']),
        ([1], pa.timestamp("ns"), ["1970-01-01 00:00:00.000000001"]),
        ([1], pa.time64("ns"), ["00:00:00.000000001"]),
        ([2932897], pa.date32(), ["10000-01-01"]),
    ],
)
def test_values_say_the_same_as_text(tag, saved, values, kind, expected):
    assert csv_column(tag(saved(pa.array(values, kind)), "csv"), "value") == expected


def test_a_narrow_float_in_every_other_output(tag, saved):
    path = saved(pa.array([4.7], pa.float32()))
    assert json.loads(tag(path, "jsonl").read_text("utf-8"))["value"] == 4.7
    assert openpyxl.load_workbook(tag(path, "xlsx")).active["A2"].value == 4.7
    assert csv_column(tag(path, "csv", column="value"), "segments") == ["4.7"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([None, datetime.datetime(2024, 3, 1), LAST_DAY], ["", "2024-03-01", "9999-12-31"]),
        (
            [datetime.datetime.min, datetime.datetime.max],
            ["0001-01-01", str(datetime.datetime.max)],
        ),
        ([[{"until": LAST_DAY}]], ['[{"until": "9999-12-31"}]']),
        (pa.array([1], pa.timestamp("ns")), ["1970-01-01 00:00:00.000000001"]),
    ],
)
def test_int96_timestamps(tag, saved, values, expected):
    path = saved(values, use_deprecated_int96_timestamps=True, store_schema=False, row_group_size=2)
    assert csv_column(tag(path, "csv"), "value") == expected
    assert pq.read_table(tag(path, "parquet"))["value"].to_pylist() == pa.array(values).to_pylist()


def test_nanoseconds_beside_a_far_date_are_not_cut_in_silence(run, tmp_path):
    table = pa.table({"from": pa.array([1], pa.timestamp("ns")), "to": [LAST_DAY], "text": [TEXT]})
    for columns, is_cut in ((["to", "text"], False), (["from", "to", "text"], True)):
        path = tmp_path / "in.parquet"
        pq.write_table(table.select(columns), path, use_deprecated_int96_timestamps=True)
        assert ("cut to microseconds" in run("tag", path, "--column", "text").err) == is_cut


@pytest.mark.parametrize(
    ("labels", "column", "new"),
    [
        (pd.RangeIndex(2), "1", "segments"),
        (pd.Index([0.5, 1.5]), "1.5", "segments"),
        (pd.to_datetime(["2024-01-01", "2024-02-01"]), "2", "segments"),
        (pd.Index(["id", "text"], name="field"), "text", "segments"),
        (pd.MultiIndex.from_tuples([("a", "id"), ("a", "text")]), "text", ("segments", "")),
        (pd.MultiIndex.from_tuples([("a", 1), ("b", 2)]), "b 2", ("segments", "")),
        (pd.MultiIndex.from_tuples([("segments", ""), ("a", "b")]), "2", ("segments_2", "")),
    ],
)
def test_pandas_reads_its_labels_back(tag, tmp_path, labels, column, new):
    pd.DataFrame([[7, TEXT]], columns=labels, index=["x"]).to_parquet(tmp_path / "in.parquet")
    tagged = pd.read_parquet(tag(tmp_path / "in.parquet", "parquet", column=column))
    assert tagged.loc["x"].tolist()[:3] == [7, TEXT, SEGMENTS]
    assert tagged.columns[2] == new


def test_a_name_that_two_labels_share(run, tmp_path):
    labels = pd.MultiIndex.from_product([["a", "b"], ["text"]])
    pd.DataFrame([[TEXT, TEXT]], columns=labels).to_parquet(tmp_path / "in.parquet")
    message = run("tag", tmp_path / "in.parquet", "--column", "text").failure()
    assert "give --column 1 for ('a', 'text') or 2 for ('b', 'text')" in message


@pytest.mark.parametrize(
    ("index", "name"),
    [
        (pd.RangeIndex(10, 14, 2), "__index_level_0__"),
        (pd.RangeIndex(2, name="id"), "id"),
        (pd.RangeIndex(2, name="text"), "text_2"),
        (pd.Index(["x", "y"], name="key"), "key"),
        (pd.MultiIndex.from_tuples([("x", 1), ("y", 2)], names=["key", "n"]), "key"),
    ],
)
def test_a_pandas_index_survives(tag, tmp_path, index, name):
    path = tmp_path / "in.parquet"
    pd.DataFrame({"text": [TEXT, TEXT]}, index=index).to_parquet(path)
    tagged = pd.read_parquet(tag(path, "parquet"))
    pd.testing.assert_index_equal(tagged.index, index)
    assert list(tagged) == ["text", "segments", "tags"]
    assert csv_column(tag(path, "csv"), name) == list(map(str, index.get_level_values(0)))


def test_the_schema_that_spark_reads_lists_the_new_columns(tag, tmp_path):
    key = b"org.apache.spark.sql.parquet.row.metadata"
    notes = json.dumps({"type": "struct", "fields": [{"name": "text", "type": "string"}]})
    pq.write_table(pa.table({"text": [TEXT]}, metadata={key: notes}), tmp_path / "in.parquet")
    spark_schema = json.loads(
        pq.read_metadata(tag(tmp_path / "in.parquet", "parquet")).metadata[key]
    )
    assert [field["name"] for field in spark_schema["fields"]] == ["text", "segments", "tags"]

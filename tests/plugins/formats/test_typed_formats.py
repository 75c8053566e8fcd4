import datetime
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

ARFF = """% a comment
@RELATION 'a table'
@attribute 'size, in cm' REAL % why not
@Attribute kind{ big one , 'it\\'s, 5%',"?" }
@attribute note string
@data
"""


def test_dense_arff(read):
    found = read(ARFF + "1.5, big one, 'a, b'\n?,'it\\'s, 5%',? % end\n2,'?',x,{0.5}\n", "t.arff")
    assert found.columns == {
        "size, in cm": [1.5, None, 2],
        "kind": ["big one", "it's, 5%", "?"],
        "note": ["a, b", None, "x"],
    }
    assert "weights" in found.warned


def test_sparse_arff_stays_sparse_and_omits_the_first_declared_value(read):
    found = read(ARFF + "{0 2, 2 'a, b'}\n{ 1 'it\\'s, 5%' }\n{}\n{0 ?,1 ?}\n", "t.arff")
    assert found.data.table.is_sparse
    assert found.columns["size, in cm"] == [2, 0, 0, None]
    assert found.columns["kind"] == ["big one", "it's, 5%", "big one", None]
    assert found.columns["note"] == ["a, b", "", "", ""]


@pytest.mark.parametrize(
    "row", ["x,big one,a", "1,small,a", "1,big one", "{3 1}", "{0 1,0 2}", "{0"]
)
def test_a_faulty_arff_row_is_named(refusal, row):
    assert "Line 7" in refusal(ARFF + row, "t.arff")


GCT = "#1.2\n2\t3\nName\tDescription\ta\tb\tc\n007\tna\t1.5\t\t3\n7\tkinase\t4\t5\t6\n"


def test_gct_with_its_classes(read, save):
    save("3 2 1\n# ALL AML\n0 1 0\n", "t.cls")
    found = read(gzip.compress(GCT.encode()), "t.gct.gz")
    assert (found.rows, found.data.nodes) == (("007", "7"), "rows")
    assert found.columns == {"a": [1.5, 4], "b": [None, 5], "c": [3, 6]}
    assert found.labels == {"Description": [None, "kinase"], "class": ["ALL", "AML", "ALL"]}


def test_classes_that_do_not_fit_are_an_error_only_when_wanted(read, refusal, save):
    save("2 2 1\n# ALL AML\n0 1\n", "t.cls")
    assert "t.cls" in read(GCT, "t.gct").warned
    assert "t.cls" in refusal(GCT, "t.gct", target="class")


def test_gct_1_3(read):
    text = "#1.3\n1\t2\t2\t1\nid\tsymbol\tchr\ta\tb\ndose\tna\tna\t0.5\t-666\ng\tTP53\t17\t1\t2\n"
    found = read(text, "t.txt")
    assert found.columns == {"a": [1], "b": [2]}
    assert found.labels == {"symbol": ["TP53"], "chr": [17], "dose": [0.5, None]}


@pytest.mark.parametrize("stated", ["5\t3", "2\t4"])
def test_a_gct_of_another_size_gives_both(refusal, stated):
    message = refusal(GCT.replace("2\t3\n", stated + "\n"), "t.gct")
    assert "states {} rows and {} samples, but has 2 rows and 3".format(*stated.split()) in message


GEO = """!Series_title\t"A "quoted" study"
!Sample_title\t"one"\t"two"
!Sample_characteristics_ch1\t"tissue: liver"\t"age: 40"
!Sample_characteristics_ch1\t"age: 31"\t""
!series_matrix_table_begin
"ID_REF"\t"GSM1"\t"GSM2"
"007"\t1.234\tnull
7\t2.345\t3
!series_matrix_table_end
"""


def test_geo_characteristics_are_matched_by_key(read, refusal):
    found = read(GEO, "GSE1_series_matrix.txt")
    assert (found.rows, found.data.nodes) == (("007", "7"), "rows")
    assert found.columns == {"GSM1": [1.234, 2.345], "GSM2": [None, 3]}
    assert found.labels == {"title": ["one", "two"], "tissue": ["liver", None], "age": [31, 40]}
    assert "cut short" in refusal(GEO[:-30], "cut.txt")
    assert "no values" in refusal(GEO[: GEO.index('"007')] + GEO[-25:], "empty.txt")


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_gives_its_first_table_or_the_one_named(read, refusal):
    rows = [[], [None, "Title"], [], [None, "id", 2001, "ok"], [None, "007", 1.234, True]]
    rows += [[None, 7, "2,5", False], [None, 8, "#DIV/0!", True]]
    book = workbook(About=[["x"], [2.5]], Data=rows)
    found = read(book, "t.xlsx")
    assert found.columns == {
        "id": ["007", "7", "8"],
        "2001": [1.234, 2.5, None],
        "ok": ["TRUE", "FALSE", "TRUE"],
    }
    assert "About" in found.told[0]
    assert read(book, "t.xlsx", sheet="about").columns == read(book, "t.xlsx", sheet=1).columns
    assert "Did you mean 'Data'" in refusal(book, "t.xlsx", sheet="Dta")


def test_a_workbook_s_faults_are_placed_or_warned_of(read, refusal):
    assert "line 5" in refusal(workbook(S=[[], ["a", "b"], [1.5, 1], [2.5, 2], ["x", 3]]), "t.xlsx")
    assert "never computed" in read(workbook(S=[["a", "b"], [1, "=A2"]]), "t.xlsx").warned
    genes = [["gene", "x"], *([name, 1.5] for name in ("A", "B", datetime.date(2024, 3, 2), "C"))]
    assert "2024-03-02" in read(workbook(S=genes), "t.xlsx").warned


def test_an_edge_list_in_a_workbook(read):
    book = workbook(S=[["from", "to", "weight"], [1, "b", 0.5]])
    assert read(book, "t.xlsx", format="edges").edges == [("1", "b", 0.5)]


def test_parquet(read, refusal, tmp_path):
    path = tmp_path / "t.parquet"
    columns = {
        "x": [1.5, None, 3],
        "n": pd.array([1, None, 3], "Int64"),
        "kind": pd.Categorical(["None", None, "b"]),
        "text": ["NA", "1", None],
        "day": [datetime.date(2024, 3, 2)] * 3,
        "key": [2**60, 2**60 + 1, 5],
    }
    pd.DataFrame(columns, index=["007", "7", "c"]).to_parquet(path, row_group_size=2)
    found = read(path, id="key")
    assert found.rows == ("007", "7", "c")
    assert found.columns == columns | {
        "n": [1, None, 3],
        "kind": ["None", None, "b"],
        "day": ["2024-03-02"] * 3,
        "key": [str(2**60), str(2**60 + 1), "5"],
    }
    pd.DataFrame({"x": [1], "list": [[1, 2]]}).to_parquet(path)
    assert "`exclude`" in refusal(path)
    assert read(path, exclude="list").columns["x"] == [1]


def saved(writer, *arguments, **options):
    file = io.BytesIO()
    writer(file, *arguments, **options)
    return file.getvalue()


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "f2", "u1", "U3"])
def test_npy(read, dtype):
    data = saved(np.save, np.asfortranarray([[1, 2], [3, 4]]).astype(dtype))
    assert read(gzip.compress(data), "t.npy.gz").columns == {"0": [1, 3], "1": [2, 4]}


def test_npy_records_are_read_and_objects_are_not(read, refusal):
    records = np.array([(1.5, "a")], [("x", "f8"), ("kind", "U1")])
    assert read(saved(np.save, records), "t.npy").columns == {"x": [1.5], "kind": ["a"]}
    assert "could run code" in refusal(saved(np.save, np.array([[{}, 1]])), "t.npy")
    assert "shape (3,)" in refusal(saved(np.save, np.ones(3)), "t.npy")


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("layout", [np.asarray, sparse.csc_array])
@pytest.mark.parametrize("dtype", [float, np.int16, bool])
def test_mat_as_scipy_writes_it(read, packed, layout, dtype):
    values = np.array([[1, 0], [0, -3], [5, 6]]).astype(dtype)
    variables = {"about": {"a": 1}, "X": layout(values), "Y": [[1], [-1], [1]]}
    found = read(saved(savemat, variables, do_compression=packed), "t.mat")
    assert list(found.columns.values()) == values.T.tolist()
    assert found.data.table.is_sparse == (layout is not np.asarray)
    assert found.labels == {"Y": [1, -1, 1]}


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (np.array(["ab", "é"]), ["ab", "é"]),
        (np.array(["ab", "é"], object), ["ab", "é"]),
        (np.array([[0, 1], [1, 0]]), [2, 1]),
    ],
)
def test_mat_labels(read, labels, expected):
    data = saved(savemat, {"fea": np.eye(2), "gnd": labels})
    assert read(data, "t.mat").labels == {"gnd": expected}


def test_mat_files_that_need_a_word(read, refusal):
    data = saved(savemat, {"A": np.eye(2), "B": np.ones((3, 2)), "Y": [1, 2, 3]})
    assert "`variable`" in refusal(data, "t.mat")
    assert read(data, "t.mat", variable="B").labels == {"Y": [1, 2, 3]}
    assert "3 values for 2 rows" in refusal(data, "t.mat", variable="A", target="Y")
    assert "-v7" in refusal(b"MATLAB 7.3 MAT-file".ljust(600), "t.mat")

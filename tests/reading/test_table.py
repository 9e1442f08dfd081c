import csv

import pytest

from fembelt.errors import InputError
from fembelt.reading import fold, read_table, write_table
from fembelt.units import parse_quantity


def table_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "t.csv", lambda name: name in ("load", "life"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("load,life\n1270,3.5\n980.5,6\n", "utf-8"),
        ("sep=;\r\nLoad;Life\r\n1270;3,5\r\n;\r\n980,5;6\r\n", "utf-8-sig"),
        ("load\tlife\t\n1270\t3.5\t\n\n980.5\t6\t\n", "utf-16"),
        ("疲勞測試, 2007\nload\n\nload, life\n1270, 3.5\n980.5, 6\n", "cp950"),
        ('load,life\n"1,270",3.5\n980.5,6\n', "utf-8"),
        ("load (kN);life [s]\n1,270;3,5\n0,9805;6\n", "utf-8"),
        (",load,life\n0,1270,3.5\n1,980.5,6\n", "utf-8"),
    ],
)
def test_a_table_as_spreadsheets_save_it(tmp_path, text, encoding):
    rows = [{fold(k): v for k, v in row.cells.items()} for row in table_of(tmp_path, text, encoding).rows]
    assert [parse_quantity(row["load"], "force") for row in rows] == pytest.approx([1270, 980.5])
    assert [parse_quantity(row["life"], "time") for row in rows] == [3.5, 6]


def test_a_row_of_totals_is_left_out_and_said(tmp_path):
    table = table_of(tmp_path, "name,load,life\na,1,2\nb,3,4\nTotal,4,6\n")
    assert [row.cells["name"] for row in table.rows] == ["a", "b"]
    assert "Line 4" in table.notes[0]


def test_rows_keep_their_lines(tmp_path):
    assert [row.line for row in table_of(tmp_path, "Tests\n\nload,life\n1,2\n\n3,4\n").rows] == [4, 6]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("load,life\n980,5,6\n", "line 2: cell 3 has no heading"),
        ("load;life\n1.270;3,5\n", "line 2: load: the point in 1.270 could mark"),
        ("load,life,Load\n1,2,3\n", "line 1: Load: repeated column"),
        ("load,life\n", "no rows"),
        ("1,2\n3,4\n", "no header"),
    ],
)
def test_refusals_name_their_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        table_of(tmp_path, text)


def test_written_text_stays_text_and_numbers_stay_numbers(tmp_path):
    path = tmp_path / "t.csv"
    write_table(path, ["name", "x"], [["=1+1", -2.5], ["@皮帶", "-3"], ["a;=1", None]])
    with path.open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [["'=1+1", "-2.5"], ["'@皮帶", "-3"], ["a;'=1", ""]]
    assert read_table(path).rows[0].cells == {"name": "=1+1", "x": "-2.5"}

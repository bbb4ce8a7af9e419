import csv
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polemark.generator.tables import read_table, write_csv, write_xlsx
from polemark.solver.errors import InputError

TEXT = 'id,name\n007,Zoë Échantillon\n8,"Müller, José"\n'
CELLS = [("007", "Zoë Échantillon"), ("8", "Müller, José")]
FORMULAS = ["=1+1", "+a", "-s+2", "@x", "'=1", '="7"', "1/2", "007"]


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, lambda keys: "id" in keys, 'a column "id"')

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_unicode_and_separators(read, encoding, separator):
    table = read(
        TEXT.replace(", ", "~").replace(",", separator).replace("~", ", ").encode(encoding)
    )
    assert ([row.cells for row in table.rows], table.warnings) == (CELLS, ())


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zoë Échantillon", "José O’Müller"]),
        ("mac_roman", ["Zoë Échantillon", "José Müller"]),
        ("cp850", ["Zoë Müller", "José Großmann"]),
        ("cp1250", ["Łukasz Przykład", "Michał Wąsik"]),
        ("cp1251", ["Образец Студента", "Другой Пример", "Третий Участник"]),
        ("cp932", ["見本 たろう", "試験 はなこ", "学生 サンプル"]),
    ],
)
def test_a_code_page_is_guessed_aloud(read, encoding, names):
    table = read(("id,name\n" + "".join(f"1,{name}\n" for name in names)).encode(encoding))
    assert [row[1] for row in table.rows] == names
    assert "guessed" in table.warnings[0]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    table = read('sep=;\rID\r\r; ID ;Name;\r;="01";"two\nlines"\r;;;\r;\xa02\r;3;c;extra\r')
    assert (table.header.number, table.column("name")) == (3, 2)
    found = [(row.number, row[1], row[2]) for row in table.rows]
    assert found == [(4, "01", "two\nlines"), (6, "2", ""), (7, "3", "c")]
    assert "row 7" in table.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", 'empty.*a column "id"'),
        (b"a,b\n1,2\n", "row 1 reads 'a, b'"),
        (b'id,name\n1,"open\n2,b\n', "row 2: a quotation mark"),
        (TEXT.encode() + b"9,caf\xe9\n", "line 4: a character is damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old binary \.xls"),
        (b"PK\x03\x04 cut short", "is damaged"),
    ],
)
def test_faults_are_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_workbook_numbers_are_text_and_dates_are_known(tmp_path):
    shown = [
        (123, "00000", "00123"),
        (123.0, "0.00", "123"),
        (12345, '"S"000-000', "S012-345"),
        (0.456, "0.0", "0.456"),
        (0.1 + 0.2, "General", "0.3"),
        (0.125, "0%", "12.5%"),
        (datetime(2026, 1, 2), "d-mmm", "2026-01-02"),
    ]
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    sheet = book.create_sheet()
    sheet["B3"] = "ID"
    for number, (value, number_format, _) in enumerate(shown, start=5):
        sheet.cell(number, 2, value).number_format = number_format
    book.save(tmp_path / "book.xlsx")
    rows = read_table(tmp_path / "book.xlsx", lambda keys: "id" in keys).rows
    assert [row[1] for row in rows] == [text for *_, text in shown]
    assert {row.number: row.dates[1] for row in rows if row.dates} == {11: datetime(2026, 1, 2)}


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "t.csv", ["a", "b"], [["=1+1", -2.5], ["-3", 10.0], ["é", None]])
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows == [{"a": "'=1+1", "b": "-2.5"}, {"a": "-3", "b": "10"}, {"a": "é", "b": ""}]


@given(st.text("=+-@'\" ,;\n\t1aé").map(str.strip) | st.sampled_from(FORMULAS))
def test_the_reader_undoes_the_writer(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    write_csv(path, ["id", "text"], [["1", text]])
    assert read_table(path, lambda keys: "id" in keys).rows[0][1] == text


def test_xlsx_holds_no_formula(tmp_path):
    write_xlsx(tmp_path / "t.xlsx", ["text", "n", "blank"], [[text, 2.5] for text in FORMULAS])
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [(c.value, c.data_type) for c in sheet["A"][1:]] == [(text, "s") for text in FORMULAS]
    assert (sheet["B2"].value, sheet["C2"].number_format, sheet.freeze_panes) == (2.5, "@", "A2")
    assert [row[0] for row in read_table(tmp_path / "t.xlsx").rows] == FORMULAS

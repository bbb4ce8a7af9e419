import pytest
from lms import write_gradebook

from polemark.generator.roster import Student, read_roster
from polemark.solver.errors import InputError


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "roster.csv").write_text(text, encoding="utf-8")
        return read_roster(tmp_path / "roster.csv").students

    return load


@pytest.mark.parametrize(
    "text",
    [
        "id,name,email\n007,Sample One,a@x.edu\n",
        "E-mail Address;Student_ID;Full Name\na@x.edu;007;Sample  One\n",
        "Course\nEmail,t@x.edu\n\nSurname,Given name,Student No.,Mail\nOne,Sample,007,a@x.edu",
        "Matrikelnummer\tVorname\tName\tE-Mail\n007\tSample\tOne\ta@x.edu\nTotal: 1\n",
        "id,first_name,last_name,email\n'007,Sample,One,a@x.edu\n",
    ],
)
def test_spellings_of_one_roster(load, text):
    assert load(text) == [Student("007", "Sample One", "a@x.edu")]


def test_the_id_does_not_depend_on_the_order_of_the_columns(load):
    expected = [Student("12", "", "a@x.edu", ("one",))]
    assert load("Username,Email,Student number\none,a@x.edu,12") == expected
    assert load("Student number,Username,Email\n12,one,a@x.edu") == expected
    assert load("id\ns1\ns2") == [Student("s1"), Student("s2")]


@pytest.mark.parametrize(
    ("lms", "expected"),
    [
        ("canvas", Student("41000", "One, Sample", "", ("007000", "s1", "canvas:41000"))),
        ("moodle", Student("a@x.edu", "Sample One", "a@x.edu", ("moodle:880000",))),
        ("blackboard", Student("s1", "Sample One", "", ("007000",))),
        ("brightspace", Student("s1", "Sample One", "a@x.edu", ("007000",))),
    ],
)
def test_gradebook_exports(tmp_path, lms, expected):
    path = write_gradebook(tmp_path / "export", lms, [Student("s1", "Sample One", "a@x.edu")])
    roster = read_roster(path)
    assert (roster.students, roster.lms, roster.warnings) == ([expected], lms, ())


def test_a_translated_worksheet(load):
    header = "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung\n"
    assert load(f"{header}Teilnehmer/in55,Sample One,a@x.edu,,") == [
        Student("a@x.edu", "Sample One", "a@x.edu", ("moodle:55",))
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("s1,B,", "duplicate.*row 2"),
        ("S1,B,", "duplicate.*case"),
        (",B,", '"id" is empty for B'),
        ("../up,B,", "unsafe as a file name"),
        ("a:b,B,", "holds :"),
        ("nul.txt,B,", "Windows reserves"),
        ("end.,B,", "full stop"),
        ("x" * 101, "longer than"),
        ("2.02611E+11,B,", "rounded"),
        ("s2,Student, Sample,b@x.edu", "quotation marks"),
        ('s2,"B,b@x.edu\ns3,C",c@x.edu', "stray quotation mark"),
    ],
)
def test_a_bad_row_is_named(load, row, message):
    with pytest.raises(InputError, match=rf"roster\.csv, row 4: .*{message}"):
        load(f"id,name,email\ns1,A,a@x.edu\n\n{row}\n")


def test_a_roster_needs_ids_and_students(load):
    with pytest.raises(InputError, match="column of ids"):
        load("name\nSample One\n")
    with pytest.raises(InputError, match="no students"):
        load("id,name\n")

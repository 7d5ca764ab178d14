import pytest

from qualify import InputError
from qualify.web.folder import ChangedOnDisk, Folder, digest_of, plain_file_name


@pytest.mark.parametrize(
    "name", ["../x.pdf", "a/../../x.pdf", "..\\x.pdf", "/x.pdf", "C:x.pdf", "link/x.pdf"]
)
def test_no_name_leads_outside(folder, name):
    (folder.parent / "x.pdf").write_bytes(b"elsewhere")
    (folder / "link").symlink_to(folder.parent)
    files = Folder(folder)
    with pytest.raises(InputError, match="outside the folder"):
        files.read(name)
    with pytest.raises(InputError, match="outside the folder"):
        files.add({name: b"new"})
    assert (folder.parent / "x.pdf").read_bytes() == b"elsewhere"


@pytest.mark.parametrize(
    ("uploaded", "stored"),
    [
        ("C:\\fakepath\\book.xlsx", "book.xlsx"),
        ("../../book.xlsx", "book.xlsx"),
        ("..", "file"),
        (".git", "git"),
        ("CON.csv", "_CON.csv"),
        ("a*b?.csv", "a_b_.csv"),
        ("寿命 85°C.xlsx", "寿命 85°C.xlsx"),
        ("ü" * 300 + ".csv", "ü" * 75 + ".csv"),
        ("a\u202efdp.csv", "a[U+202E]fdp.csv"),
    ],
)
def test_an_upload_gets_a_name_that_any_system_can_store(uploaded, stored):
    assert plain_file_name(uploaded) == stored


def test_nothing_is_written_over_unseen(folder):
    files = Folder(folder)
    files.add({"report.pdf": b"first"})
    assert files.free_name("report.pdf") == "report (2).pdf"
    with pytest.raises(InputError, match="exists already"):
        files.add({"other.pdf": b"new", "report.pdf": b"second"})
    with pytest.raises(ChangedOnDisk):
        files.replace("report.pdf", b"second", seen=digest_of(b"older"))
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"report.pdf": b"first"}

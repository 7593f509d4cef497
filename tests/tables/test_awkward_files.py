"""Files that cannot be read as they are say why, and quickly."""

import warnings
import zipfile

import pytest
from reading import SHORT_TABLE, read


def rewritten(path, change):
    SHORT_TABLE.to_excel(source := path.with_name("plain.xlsx"), index=False)
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return path


def test_a_strict_workbook(tmp_path):
    usual, strict = (
        b"schemas.openxmlformats.org/officeDocument/2006",
        b"purl.oclc.org/ooxml/officeDocument",
    )
    with pytest.raises(ValueError, match="Strict Open XML"):
        read(rewritten(tmp_path / "in.xlsx", lambda part: part.replace(usual, strict)))


def test_an_extension_of_a_workbook_draws_no_warning(tmp_path):
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    file = rewritten(tmp_path / "in.xlsx", lambda part: part.replace(b"</worksheet>", extension))
    with warnings.catch_warnings(action="error"):
        assert len(read(file).values) == 60


def test_a_portable_spss_file(tmp_path):
    pytest.importorskip("pyreadstat").write_por(SHORT_TABLE, str(file := tmp_path / "in.por"))
    with pytest.raises(ValueError, match="SPSS portable"):
        read(file)


def test_too_many_cells_are_refused_before_they_are_parsed(tmp_path, monkeypatch):
    with zipfile.ZipFile(file := tmp_path / "in.zip", "w") as archive:
        archive.writestr("in.csv", "a,b\n" + "1,2\n" * 5000)
    monkeypatch.setattr("losam.tables.options.MAX_CELLS", 9000)
    monkeypatch.delattr("losam.tables.parsing.reading.feed_all")
    with pytest.raises(ValueError, match="cells"):
        read(file)


@pytest.mark.parametrize("columns", [["a", "b"], ["a", "g"]])
def test_a_word_in_the_first_row_leaves_the_header_plain(columns, tmp_path):
    table = SHORT_TABLE.assign(g=["x", "y"] * 30).astype({"a": object})[columns]
    table.loc[0, "a"] = "about 61.3"
    table.to_csv(file := tmp_path / "in.csv", index=False)
    with pytest.raises(ValueError, match=r"'about 61\.3' on line 2"):
        read(file)

import copy
import io

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

from tests.books import recalculate, sheet_names, sheet_rows, write_book
from tests.clinic import clinic
from tests.mail.builders import ODD_NAME, SECRETS, edit_parts, parts_of
from xlmss.mail.attachment import clean_copy
from xlmss.mail.screening import own_ranges
from xlmss.model.errors import InputError

BEDS = "Ward's beds"


def assert_clean(attachment, *others):
    text = "".join(name + part for name, part in parts_of(attachment.content).items())
    assert [secret for secret in (*SECRETS, "own remark", *others) if secret in text] == []


def charts_in(content):
    return [part for name, part in parts_of(content).items() if name.startswith("xl/charts/chart")]


def test_patients_and_the_users_own_columns_stay_behind(result):
    attachment = clean_copy(result)
    book = openpyxl.load_workbook(io.BytesIO(attachment.content))
    assert_clean(attachment)
    assert book.sheetnames == ["Summary", BEDS, "Notes", "Settings", "Wards"]
    assert attachment.left_out == ("Lists", "Times", "Cases")
    assert "Lists (not in this copy)" in [cell.value for cell in book["Summary"]["A"]]


def test_charts_formulas_and_formats_go_along(result):
    attachment = clean_copy(result)
    before, after = (openpyxl.load_workbook(each)[BEDS] for each in (result, io.BytesIO(attachment.content)))
    for old, new in zip(before["A5:C7"], after["A5:C7"], strict=True):
        for name in ("value", "data_type", "number_format", "font", "fill", "border", "alignment"):
            assert [repr(getattr(cell, name)) for cell in old] == [repr(getattr(cell, name)) for cell in new]
    assert (after["A6"].value, after["C7"].value) == (ODD_NAME, "=B7*2")
    assert (after.freeze_panes, after.print_title_rows) == ("A6", "$5:$5")
    assert next(iter(after.conditional_formatting)).rules[0].dxf.font.b
    [chart] = charts_in(attachment.content)
    assert "<c:v>3.5</c:v>" in chart
    assert "errBars" in chart


def test_patients_go_along_only_when_asked_for(result):
    content = clean_copy(result, include_patients=True).content
    assert {"Lists", "Times", "Cases"} <= set(sheet_names(io.BytesIO(content)))
    assert len(charts_in(content)) == 2
    assert "own remark" not in "".join(parts_of(content).values())


def test_whatever_the_user_added_stays_behind(result):
    book = openpyxl.load_workbook(result)
    beds = book[BEDS]
    book.create_sheet("Mine")["A1"] = "Mr Unlisted"
    book.defined_names["InBed"] = DefinedName("InBed", attr_text='"Mr Unlisted"')
    book.properties.title = book.properties.creator = beds.oddHeader.center.text = "Mr Unlisted"
    beds["A6"].comment = Comment("Mr Unlisted", "Mr Unlisted")
    beds["A7"].hyperlink = "file:///Mr Unlisted.doc"
    beds["F6"] = "Mr Unlisted"
    for cell, value in {"D6": "Ask about JANE ROE.", "D7": "=Cases!A2", "E7": "=InBed"}.items():
        beds[cell], beds[cell].font = value, copy.copy(beds["A6"].font)
    for data in (Reference(book["Cases"], 1, 2), Reference(beds, 6, 6)):
        chart = BarChart()
        chart.add_data(data)
        beds.add_chart(chart)
    book.save(result)

    attachment = clean_copy(result)
    assert_clean(attachment, "Unlisted", "JANE", "Cases!", "InBed")
    cells = [f"{BEDS}!{cell}" for cell in ("D6", "F6", "D7", "E7")]
    assert list(attachment.removed) == cells + [f"a chart or picture on {BEDS}"] * 2
    assert len(charts_in(attachment.content)) == 1


def test_an_input_sheet_with_a_faulty_cell_stays_behind(result):
    book = openpyxl.load_workbook(result)
    book["Wards"]["B2"] = "Mr Unlisted"
    book.save(result)
    attachment = clean_copy(result)
    assert_clean(attachment, "Unlisted")
    assert "Wards" in attachment.left_out


def test_what_excel_adds_on_saving_stays_behind(result):
    extension = '<{0}extLst><{0}ext uri="x"><n:v xmlns:n="urn:new">Mr Unlisted</n:v></{0}ext></{0}extLst>'
    newer = (
        '<worksheet xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:xr="urn:revision" mc:Ignorable="xr" xr:uid="Mr Unlisted" '
    )
    text_box = "<xdr:absoluteAnchor><xdr:sp><a:t>Mr Unlisted</a:t></xdr:sp></xdr:absoluteAnchor>"
    edit_parts(
        result,
        {
            "xl/vbaProject.bin": "Mr Unlisted",
            "xl/pivotCache/pivotCacheRecords1.xml": "<r>Mr Unlisted</r>",
            "docProps/thumbnail.jpeg": "Mr Unlisted",
            "xl/sharedStrings.xml": [("</sst>", "<si><t>Mr Unlisted</t></si></sst>")],
            "xl/charts/chart1.xml": [("</c:chartSpace>", extension.format("c:") + "</c:chartSpace>")],
            "xl/drawings/drawing1.xml": [("</xdr:wsDr>", text_box + "</xdr:wsDr>")],
            "xl/worksheets/sheet2.xml": [
                ("<worksheet ", newer),
                ("</worksheet>", extension.format("") + "</worksheet>"),
                ("<f>B6*2</f>", '<f t="shared" ref="C6:C7" si="0">B6*2</f>'),
                ("<f>B7*2</f>", '<f t="shared" si="0"/>'),
            ],
        },
    )
    attachment = clean_copy(result)
    assert_clean(attachment, "Unlisted", "vbaProject", "Ignorable")
    assert attachment.removed == ("a chart or picture on Summary",)
    assert len(charts_in(attachment.content)) == 1
    assert openpyxl.load_workbook(io.BytesIO(attachment.content))[BEDS]["C7"].data_type == "f"


def test_a_result_that_libreoffice_has_saved(result, tmp_path):
    attachment = clean_copy(recalculate(result))
    assert_clean(attachment)
    assert attachment.removed == ()
    (tmp_path / "copy.xlsx").write_bytes(attachment.content)
    opened = recalculate(tmp_path / "copy.xlsx")
    assert sheet_rows(opened, BEDS)[5][:3] == (ODD_NAME, 4, 8)
    assert len(charts_in(opened.read_bytes())) == 1


def test_a_real_result_loses_no_cell_and_is_still_valid_input(command, tmp_path):
    evaluated = command("evaluate", clinic())
    attachment = clean_copy(evaluated["output"])
    (path := tmp_path / "copy.xlsx").write_bytes(attachment.content)
    assert (attachment.left_out, attachment.removed) == (("Cases",), ())
    assert len(charts_in(attachment.content)) == len(charts_in(evaluated["output"].read_bytes()))
    assert command("evaluate", path)["summary"] == evaluated["summary"]


def test_a_workbook_without_results_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no result"):
        clean_copy(write_book(tmp_path / "in.xlsx", clinic()))
    (tmp_path / "log.csv").write_text("Surgeon,Date\nA,2026-01-05\n")
    with pytest.raises(InputError, match="save it as an Excel workbook"):
        clean_copy(tmp_path / "log.csv")


@pytest.mark.parametrize(
    ("formula", "ranges"),
    [
        ('IF($A$1>0,SUM(B2:B9),"Cases!A1")', ["A1", "B2:B9"]),
        ("'Ward''s beds'!$A:$A", ["A:A"]),
        ("Cases!A1", None),
        ("[1]Sheet1!A1", None),
        ("Patients[Name]", None),
        ("InBed", None),
        ('INDIRECT("Cases!A1")', None),
        ('"unclosed', None),
    ],
)
def test_only_formulas_within_their_sheet_are_trusted(formula, ranges):
    assert own_ranges(formula, BEDS) == ranges

"""Writes workbooks as other programs do. Needs openpyxl, XlsxWriter, xlwt, odfpy and pandas."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import xlsxwriter
import xlwt

HERE = Path(__file__).parent

# A name, a number format, and the cells.
COLUMNS = [
    ("zip", "00000", [1067, 80331, 501]),
    ("share", "0.0%", [0.07, 0.12345, 1]),
    ("price", '#,##0.00 "€";[Red]-#,##0.00 "€"', [1234.5, -0.125, 3]),
    ("day", "dd/mm/yy", [date(2024, 2, 1), date(1999, 12, 31), date(2024, 2, 29)]),
    ("at", "m/d/yy h:mm", [datetime(2024, 2, 1, 9, 30, 15), datetime(2024, 2, 2), None]),
    ("clock", "h:mm AM/PM", [time(9, 30), time(0, 0), time(23, 59, 59)]),
    ("paid", "General", [True, False, None]),
    ("city", "@", ["Köln", "007", "a & <b>\nc"]),
]

for name, options in {"formats": {}, "formats_1904": {"date_1904": True}}.items():
    with xlsxwriter.Workbook(HERE / f"{name}.xlsx", options) as book:
        sheet = book.add_worksheet()
        for i, (title, code, cells) in enumerate(COLUMNS):
            sheet.write(0, i, title)
            sheet.write_column(1, i, cells, book.add_format({"num_format": code}))

book = xlwt.Workbook()
sheet = book.add_sheet("Sheet1")
for i, (title, code, cells) in enumerate(COLUMNS):
    sheet.write(0, i, title)
    for row, cell in enumerate(cells, 1):
        sheet.write(row, i, cell, xlwt.easyxf(num_format_str=code))
book.save(HERE / "formats.xls")

plain = {title: cells for title, _, cells in COLUMNS if title in ("zip", "day", "at", "paid")}
pd.DataFrame(plain).to_excel(HERE / "plain.ods", index=False)

with xlsxwriter.Workbook(HERE / "report.xlsx") as book:
    book.add_worksheet("Cover").write_column(0, 0, ["Sales report", "For internal use"])
    lookup = book.add_worksheet("Lookup")
    lookup.write_row(0, 0, ["code", "name"])
    lookup.write_row(1, 0, [1, "one"])
    lookup.hide()
    sheet = book.add_worksheet("Sales 2024")
    sheet.merge_range("A1:G1", "Sales by region")
    sheet.merge_range("B3:B4", "region")
    sheet.merge_range("C3:D3", "Sales")
    sheet.merge_range("E3:F3", "Costs")
    sheet.merge_range("G3:G4", "ratio")
    sheet.write_row("C4", ["Q1", "Q2", "Q1", "Q2"])
    sheet.merge_range("B5:B7", "North")
    sheet.write("B9", "South")
    for row, ratio in {5: 0.5, 6: "#DIV/0!", 7: "#N/A", 9: 2}.items():
        sheet.write_row(f"C{row}", [row, 2 * row, 3 * row, 4 * row])
        sheet.write_formula(f"G{row}", f"=C{row}/E{row}", None, ratio)
    sheet.write_row("B10", ["Total", 27, 54, 81, 108])
    book.add_worksheet("Empty")

book = openpyxl.Workbook()
book.active.append(["took", "day", "double"])
for hours in (1.5, 37.5):
    book.active.append([timedelta(hours=hours), 45323, "=A2*2"])
    # A built-in format of East Asian editions.
    book.active.cell(book.active.max_row, 2)._style = openpyxl.styles.cell_style.StyleArray(
        [0, 0, 0, 31, 0, 0, 0, 0, 0]
    )
book.save(HERE / "uncalculated.xlsx")

# Six rows, and all that has to follow them when some are dropped or corrected.
with xlsxwriter.Workbook(HERE / "linked.xlsx") as book:
    sheet, index = book.add_worksheet("Data"), book.add_worksheet("Index")
    sheet.write_row(0, 0, ["mail", "page", "v", "double"])
    sheet.write_dynamic_array_formula("D2:D7", "=C2:C7*2", None, 20)
    for row in range(1, 7):
        sheet.write_url(row, 0, f"mailto:p{row}@gmial.test?subject=Hi", string=f"p{row}@gmial.test")
        sheet.write_url(row, 1, f"https://shop.test/{row}", string=f"order {row}")
        sheet.write(row, 2, 10 * row)
        if row > 1:
            sheet.write(row, 3, 20 * row)
        sheet.add_sparkline(row, 5, {"range": f"Data!C{row + 1}:D{row + 1}"})
    sheet.set_h_pagebreaks([2, 3, 5])
    sheet.conditional_format("C2:C7", {"type": "formula", "criteria": "=C3>C2"})
    bar = {"type": "data_bar", "data_bar_2010": True, "max_type": "formula", "max_value": "=$C$7"}
    sheet.conditional_format("C2:C7", bar)
    sheet.conditional_format("D2", bar)
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Data!$C$2:$C$7"})
    sheet.insert_chart("A10", chart)
    index.write_url("A1", "internal:Data!A5")
    index.write_url("A2", "internal:Data!A2")
    index.write_url("A3", "internal:A5")
    index.write_url("A4", "external:other.xlsx#Data!A5")
    index.write_formula("B1", "=SUM(_xlfn.ANCHORARRAY(Data!D2))")

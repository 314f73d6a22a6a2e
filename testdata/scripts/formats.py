"""Writes the files of testdata/inputs/formats that R cannot, with pandas 1.5 and XlsxWriter.

Run it from the project's root.
"""
import datetime
import io

import numpy as np
import pandas as pd
import xlsxwriter

FOLDER = "testdata/inputs/formats/"
LONG = "abcdefghij" * 300 + "ø"

# The people of formats.R, big-endian, with weights as floats and with dates in other units.
people = pd.DataFrame({
    "id": ["007", "Åsa", "x y", ""],
    "born": pd.to_datetime(["1914-06-24", "1960-01-02", None, "2001-01-31"]),
    "seen": pd.to_datetime(["1999-12-31 23:59:59", "1950-03-01 06:00:00", "2020-02-29 00:00:00", None]),
    "kg": np.array([46.23, -0.5, 1e6, np.nan], dtype="float32"),
    "visits": np.array([0, -127, 100, 70000], dtype="int32"),
    "status": np.array([1, 2, 2, 3], dtype="int8"),
    "small": np.array([-32767, 0, 300, 32740], dtype="int16"),
    "serial": np.array([1, 2, 20010131, 4], dtype="float32"),
})
dates = {"born": "td", "seen": "tc"}
for unit in ["tw", "tm", "tq", "th"]:
    people[unit] = pd.to_datetime(["1959-10-08", "2001-07-02", None, None])
    dates[unit] = unit


def mend_strls(data, version):
    """pandas 1.5 writes strLs wrongly in a big-endian file. The first and last cells of a row refer to one."""
    split, row_size = {117: (4, 4), 118: (2, 8), 119: (3, 8)}[version]
    start, end = data.index(b"<data>") + 6, data.index(b"</data>")
    width = (end - start) // len(people)
    for row in range(start, end, width):
        for at in [row, row + width - 8]:
            data[at:at + 8] = data[at + 8 - split:at + 8] + data[at:at + 8 - split]
    at = data.index(b"<strls>") + 7
    while data[at:at + 3] == b"GSO":
        size_at = at + 8 + row_size
        for first, size in [(at + 3, 4), (at + 7, row_size), (size_at, 4)]:
            data[first:first + size] = data[first:first + size][::-1]
        at = size_at + 4 + int.from_bytes(data[size_at:size_at + 4], "big")


for version in [114, 117, 118, 119]:
    more, written = {}, io.BytesIO()
    if version >= 117:
        people["note"] = [LONG, "", "short", LONG]
        more = {"convert_strl": ["id", "note"]}
    people.to_stata(written, version=version, byteorder=">", write_index=False, convert_dates=dates,
                    value_labels={"status": {1: "Alive", 2: "Død", 3: "Emigrated"}},
                    time_stamp=datetime.datetime(2020, 1, 1), **more)
    data = bytearray(written.getvalue())
    if version >= 117:
        mend_strls(data, version)
    with open(f"{FOLDER}big-endian-{version}.dta", "wb") as file:
        file.write(data)

# Formulas as XlsxWriter leaves them: "left" with its placeholder 0, and "given" with values from the program.
with xlsxwriter.Workbook(FOLDER + "formulas.xlsx") as book:
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["x", "left", "given"])
    for row, x in enumerate([0, 1, 2], start=1):
        sheet.write(row, 0, x)
        sheet.write_formula(row, 1, f"=2*A{row + 1}")
        sheet.write_formula(row, 2, f"=2*A{row + 1}", None, 2 * x)

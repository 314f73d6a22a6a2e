"""Writes testdata/life-tables: invented figures in the layouts of the statistics offices.

Run it from the repository's root. Every file holds the hazard of hazard() below,
which the tests of package lifetable work out again.
"""

import csv
import math
import zipfile
from xml.sax.saxutils import escape

FOLDER = "testdata/life-tables/"
SINGLE = list(range(61))
ABRIDGED = [0, 1] + list(range(5, 90, 5))
SEXES = ("male", "female")


def hazard(sex, year, age):
    level = {"male": 1.5, "female": 1.0, "total": 1.25}[sex] * (1 - 0.05 * (year - 2018))
    return level * (0.001 + 0.00005 * math.exp(0.09 * age))


def life_table(sex, year, ages, last_is_open=False):
    """Gives a row for each age, with the hazard constant within its group."""
    rows, alive = [], 100000.0
    for age, end in zip(ages, ages[1:] + [ages[-1] + 1]):
        m = hazard(sex, year, age)
        q = 1.0 if last_is_open and age == ages[-1] else 1 - math.exp(-m * (end - age))
        rows.append(dict(x=age, end=end, mx=m, qx=q, px=1 - q, lx=alive, dx=alive * q, Lx=alive * q / m))
        alive *= 1 - q
    for i, row in enumerate(rows):
        row["Tx"] = sum(r["Lx"] for r in rows[i:])
        row["ex"] = row["Tx"] / row["lx"]
        row["Dx"] = row["lx"] / 1.023 ** row["x"]
        row["Mx"] = sum(r["dx"] / 1.023 ** r["end"] for r in rows[i:])
        row["Nx"] = sum(r["lx"] / 1.023 ** r["x"] for r in rows[i:])
    return rows


def take(row, names):
    digits = dict(x=0, mx=7, qx=7, px=7, ex=2)
    return [round(row[name], digits.get(name, 0) or None) for name in names.split()]


def write_text(name, rows, **options):
    with open(FOLDER + name, "w", newline="", encoding="utf-8") as out:
        csv.writer(out, lineterminator="\n", **options).writerows(rows)


def write_workbook(name, sheets):
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    package = "http://schemas.openxmlformats.org/package/2006/"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml."

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>' if value else ""
        return f'<c r="{place}"><v>{value}</v></c>'

    def relations(items):
        body = "".join(f'<Relationship Id="r{i}" Type="{office}/{t}" Target="{to}"/>' for i, (t, to) in enumerate(items))
        return f'<Relationships xmlns="{package}relationships">{body}</Relationships>'

    parts, listed = {}, ""
    types = f'<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    types += f'<Override PartName="/xl/workbook.xml" ContentType="{kind}sheet.main+xml"/>'
    for i, (title, rows) in enumerate(sheets.items()):
        body = "".join(
            f'<row r="{line}">' + "".join(cell(f"{chr(65 + k)}{line}", v) for k, v in enumerate(row)) + "</row>"
            for line, row in enumerate(rows, 1))
        parts[f"xl/sheet{i}.xml"] = f'<worksheet xmlns="{main}"><sheetData>{body}</sheetData></worksheet>'
        state = ' state="hidden"' if title.startswith("Hidden") else ""
        listed += f'<sheet name="{title}" sheetId="{i + 1}"{state} r:id="r{i}"/>'
        types += f'<Override PartName="/xl/sheet{i}.xml" ContentType="{kind}worksheet+xml"/>'
    parts["[Content_Types].xml"] = f'<Types xmlns="{package}content-types">{types}</Types>'
    parts["_rels/.rels"] = relations([("officeDocument", "xl/workbook.xml")])
    parts["xl/_rels/workbook.xml.rels"] = relations([("worksheet", f"sheet{i}.xml") for i in range(len(sheets))])
    parts["xl/workbook.xml"] = f'<workbook xmlns="{main}" xmlns:r="{office}"><sheets>{listed}</sheets></workbook>'
    with zipfile.ZipFile(FOLDER + name, "w") as out:
        for path, text in parts.items():
            out.writestr(zipfile.ZipInfo(path), text, zipfile.ZIP_DEFLATED)


def ons():
    """A contents sheet first, then a sheet for each rolling three years, with the sexes side by side."""
    def sheet(year):
        names = "x mx qx lx dx ex"
        header = names.replace("x ", "age ", 1).split()
        rows = [["Invented national life tables, 2021 edition"], ["Period expectation of life"],
                [f"Based on data for the years {year - 1}-{year + 1}"], [], ["Males"] + [""] * 6 + ["Females"],
                header + [""] + header]
        for m, f in zip(*(life_table(sex, year, SINGLE) for sex in SEXES)):
            rows.append(take(m, names) + [""] + take(f, names))
        return rows + [[], ["Source: invented for a test"]]

    years = {f"{year - 1}-{year + 1}": year for year in (2019, 2018, 2017)}
    write_workbook("ons.xlsx", {
        "Contents": [["Sheet", "Period", "Holds"]] + [[name, name, "Males and females by age"] for name in years],
        "Notation": [["x", "the age"], ["mx", "the central rate"], ["qx", "the chance of dying within a year"]],
        **{name: sheet(year) for name, year in years.items()},
        "Hidden 2009-2011": sheet(2010)})


def who():
    """The measures stacked, with years and sexes in two rows of the header; and the same in codes, a figure a row."""
    measures = {"mx": "nMx - age-specific death rate between ages x and x+n",
                "qx": "nqx - probability of dying between ages x and x+n", "lx": "lx - number of people left alive at age x",
                "dx": "ndx - number of people dying between ages x and x+n", "Lx": "nLx - person-years lived between ages x and x+n",
                "Tx": "Tx - person-years lived above age x", "ex": "ex - expectation of life at age x"}
    columns = [(year, sex) for year in (2019, 2018) for sex in ("total",) + SEXES]
    tables = [life_table(sex, year, ABRIDGED, True) for year, sex in columns]
    wide = [["", ""] + [year for year, _ in columns], ["Indicator", "Age Group"] + ["Both sexes", "Male", "Female"] * 2]
    coded = [["GHO (CODE)", "YEAR (CODE)", "COUNTRY (CODE)", "AGEGROUP (CODE)", "SEX (CODE)", "Display Value", "Numeric", "Low"]]
    for number, (name, label) in enumerate(measures.items(), 29):
        for i, r in enumerate(tables[0]):
            group = f"{r['x']}-{r['end'] - 1}"
            wide.append([label, {0: "&lt;1 year", 85: "85+ years"}.get(r["x"], group + " years")] + [take(t[i], name)[0] for t in tables])
            for (year, sex), t in zip(columns, tables):
                if number < 31:
                    coded.append([f"LIFE_00000000{number}", year, "XYZ", "AGE" + {0: "LT1", 85: "85PLUS"}.get(r["x"], group),
                                  dict(male="MLE", female="FMLE", total="BTSX")[sex], round(t[i][name], 3), take(t[i], name)[0], ""])
    write_text("who.csv", wide)
    write_text("who-codes.csv", coded)


def eurostat():
    """Ages end at 55+ in 2018 and at 60+ in 2019, as the real ones do at 85+ and 95+. 2017 has no figures."""
    codes = dict(DEATHRATE="mx", LIFEXP="ex", PROBDEATH="qx", PYLIVED="Lx")
    ages = {"Y_LT1": 0, **{f"Y{x}": x for x in range(1, 60)}, "Y_GE55": 55, "Y_GE60": 60}
    tsv = [["freq,indic_de,sex,age,geo\\TIME_PERIOD", "2017 ", "2018 ", "2019 "]]
    sdmx = [["DATAFLOW", "LAST UPDATE", "freq", "indic_de", "sex", "age", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]
    for code, name in codes.items():
        for sex in sorted(SEXES):
            line = {age: [f"A,{code},{sex[0].upper()},{age},XX", ": "] for age in sorted(ages)}
            for year, last, flag in ((2018, 55, ""), (2019, 60, "ep")):
                rows = life_table(sex, year, list(range(last + 1)), True)
                for age, x in ages.items():
                    listed = x == last if "GE" in age else x < last
                    line[age].append(f"{take(rows[x], name)[0]} {flag}" if listed else ": z")
                    if listed and code[0] != "P":
                        sdmx.append(["TEST:LIFE(1.0)", "01/02/21 23:00:00", "A", code, sex[0].upper(), age, "XX", year,
                                     take(rows[x], name)[0], flag])
            tsv += line.values()
    write_text("eurostat.tsv", tsv, delimiter="\t")
    write_text("eurostat-sdmx.csv", sdmx)

    sheets = {"Summary": [["Contents", "Indicator", "Sex"], ["Sheet 1", "Life expectancy at given exact age (ex)", "Males"]]}
    for name, label in (("ex", "Life expectancy at given exact age (ex)"), ("qx", "Probability of dying between exact ages (qx)")):
        for sex in SEXES:
            rows = [["Data extracted on 01/02/2021"], ["Dataset:", "Life table"], [], ["Demographic indicator", "", label],
                    ["Sex", "", sex.title() + "s"], [], ["TIME", "2018", "", "2019", ""], ["AGE (Labels)"]]
            for a, b in zip(*(life_table(sex, year, SINGLE) for year in (2018, 2019))):
                rows.append([f"{a['x']} years" if a["x"] else "Less than 1 year", *take(a, name), "", *take(b, name), "p"])
            sheets[f"Sheet {len(sheets)}"] = rows + [[], ["Special value"], [":", "not available"]]
    write_workbook("eurostat.xlsx", sheets)


def ssa():
    """A file a sex with commutation functions; the ages across; and the web page's table, with two rows of header."""
    for sex in SEXES:
        rows = [["Invented life table functions and actuarial functions at 2.3 percent interest"],
                ["as they might be in the 2021 Trustees Report."], [sex.title() + "s"], [""] * 7 + ["o", "", "", ".."],
                "Year x q(x) l(x) d(x) L(x) T(x) e(x) D(x) M(x) N(x)".split()]
        across = [["Invented probabilities of death"], ["Year"] + SINGLE]
        for year in (2018, 2019):
            table = life_table(sex, year, SINGLE)
            rows += [[year] + take(r, "x qx lx dx Lx Tx ex Dx Mx Nx") for r in table]
            across.append([year] + [take(r, "qx")[0] for r in table])
        write_text(f"ssa-{SEXES.index(sex) + 1}.csv", rows)
        write_text(f"ssa-across_{sex[0].upper()}_TR2021.csv", across)
    rows = [["Period Life Table, 2018"], ["Exact age", "Male", "", "", "Female", "", ""],
            [""] + ["Death probability a", "Number of lives b", "Life expectancy"] * 2]
    for pair in zip(*(life_table(sex, 2018, SINGLE) for sex in SEXES)):
        rows.append([pair[0]["x"]] + [text for r in pair for text in (f"{r['qx']:.7f}", f"{r['lx']:,.0f}", f"{r['ex']:.2f}")])
    write_text("ssa-page.csv", rows + [["a The chance of dying within a year."], ["b Of 100,000 born."]])


def new_zealand():
    """Measures and quantiles stacked; and a file a sex with a sheet a cohort, whose ages go on in a second block."""
    rows = [["measure", "quantile", "time", "sex", "age", "ethnic", "value"]]
    for name in ("Lx", "lx", "qx"):
        for quantile, factor in (("2.50%", 0.9), ("50%", 1)):
            for sex in SEXES:
                for ethnic, year in (("Group A", 2010), ("Total", 2018)):
                    for r in life_table(sex, year, ABRIDGED, True):
                        rows.append([name, quantile, "2017-19", sex.title(), f"{r['x']} years", ethnic, round(r[name] * factor, 7)])
    write_text("new-zealand.csv", rows)
    names = "x lx Lx dx px qx mx ex"
    long = ["Exact age (years)", "Number alive at exact age", "Average number alive in the age interval",
            "Number dying in the age interval", "Lives another year", "Dies within a year", "Central death rate", "Years of life left"]
    for sex in SEXES:
        sheets = {"Contents": [["Invented cohort life tables"]]}
        for year in (2018, 2019):
            table = life_table(sex, year, SINGLE)
            rows = [[f"{sex.title()} cohort life table"], [], long + [""] + long, names.split() + [""] + names.split()]
            rows += [take(r, names) + [""] + (take(table[i + 31], names) if i < 30 else []) for i, r in enumerate(table[:31])]
            sheets[str(year)] = rows
        write_workbook(f"new-zealand-cohorts-{sex}.xlsx", sheets)


for office in (ons, who, eurostat, ssa, new_zealand):
    office()

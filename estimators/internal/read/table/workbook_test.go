package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func workbook(t testing.TB, from1904 bool) string {
	t.Helper()
	f := excelize.NewFile()
	_, err := f.NewSheet("Twins & kin")
	custom, err2 := f.NewStyle(&excelize.Style{CustomNumFmt: new(`[$-409]dd\.mm\.yyyy`)})
	unit, err3 := f.NewStyle(&excelize.Style{CustomNumFmt: new(`0.0 "days";[Red]-0.0`)})
	const sheet = "Twins & kin"
	day := time.Date(1960, 2, 1, 0, 0, 0, 0, time.UTC)
	err = errors.Join(err, err2, err3,
		f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
		f.SetCellValue("Sheet1", "A1", "Notes"),
		f.SetCellValue(sheet, "A1", "A title"),
		f.SetSheetRow(sheet, "B3", &[]any{"id", "born", "kg", "dead", "town"}),
		f.SetSheetRow(sheet, "B4", &[]any{"007", day, 46.23, true, "<Ås> & co"}),
		f.SetSheetRow(sheet, "B6", &[]any{7, day.Add(30 * time.Hour), "1,5", false}),
		f.SetCellRichText(sheet, "F6", []excelize.RichTextRun{{Text: "Os", Font: &excelize.Font{Bold: true}}, {Text: "lo"}}),
		f.SetSheetRow(sheet, "B7", &[]any{123456789012, "1899-12-24"}),
		f.SetCellStyle(sheet, "C4", "C4", custom), f.SetCellStyle(sheet, "D4", "D4", unit))
	data, err2 := f.WriteToBuffer()
	if err := errors.Join(err, err2); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestWorkbook(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		got, err := read(t, workbook(t, from1904), "id:id born:time kg:inferred dead:category town:inferred", "")
		if err != nil {
			t.Fatal(err)
		}
		want := "007|1960-02-01|46.23|true|<Ås> & co 7|1960-02-02 06:00:00|1.5|false|Oslo 123456789012|1899-12-24|||"
		if show(got, 9) != want || got.Line(1) != 6 {
			t.Errorf("read %q with the second row on line %d, want %q and 6", show(got, 9), got.Line(1), want)
		}
	}
	_, err := read(t, workbook(t, false), "id:id", `"sheet":"1"`)
	checkRefusal(t, err, `"Notes"`, `"Twins & kin"`, "read.sheet")
	_, err = read(t, workbook(t, false), "id:id", `"sheet":"Twins and kin"`)
	checkRefusal(t, err, `Did you mean "Twins & kin"`)
}

func zipped(t testing.TB, parts ...string) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(parts); i += 2 {
		part, err := w.Create(parts[i])
		if err != nil {
			t.Fatal(err)
		}
		_, _ = part.Write([]byte(parts[i+1])) // a buffer cannot fail
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// bareWorkbook wraps a sheet's rows, in the forms that excelize does not write.
func bareWorkbook(t testing.TB, rows string) string {
	return zipped(t,
		"xl/workbook.xml", `<?xml version="1.0"?><x:workbook><x:sheets><x:sheet name='a>b' sheetId="1" r:id="s"/></x:sheets></x:workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="s" Type="x/worksheet" `+
			`Target="/xl/s.xml"/><Relationship Id="t" Type="x/styles" Target="t.xml"/></Relationships>`,
		"xl/t.xml", `<styleSheet><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>`+
			`<xf numFmtId="71"/><xf numFmtId="81"/><xf numFmtId="75"/></cellXfs></styleSheet>`,
		"xl/s.xml", `<x:worksheet><x:sheetData><x:row><x:c t="inlineStr"><x:is><x:t>a</x:t></x:is></x:c><x:c `+
			`t="str"><x:v>b</x:v></x:c></x:row>`+rows+`</x:sheetData></x:worksheet>`)
}

var workbookCells = []struct{ cell, content, want string }{
	{`<c><f>1+1</f><v>2</v></c>`, "number", "2"},
	{`<c><v>1.1000000000000001</v></c>`, "id", "1.1"},
	{`<c><v>5.0000000000000003E-2</v></c>`, "number", "0.05"},
	{`<c><v>12.0</v></c>`, "id", "12"},
	{`<c><v>1.2E1</v></c>`, "id", "12"},
	{`<c><v>1.23456789012345E+14</v></c>`, "id", "123456789012345"},
	{`<c><v>1234567890123456</v></c>`, "id", "1234567890123456"},
	{`<c t="str"><v>123456789012345000</v></c>`, "id", "123456789012345000"},
	{`<c t="str"><v>_xD83D__xDE00_&#xD842;&#xDFB7;_xD83D_</v></c>`, "id", "😀𠮷_xD83D_"},
	{`<c s="2"><v>36922</v></c>`, "time", "2001-01-31"},
	{`<c s="3"><v>36922</v></c>`, "time", "2001-01-31"},
	{`<c s="4"><v>0.5</v></c>`, "time", "0.5"},
	{`<c t="e"><v>#N/A</v></c>`, "number", ""},
	{`<c t="str"><f>""</f><v/></c>`, "number", ""},
	{`<c s="1"/>`, "time", ""},
	{`<c s="1"><v>59</v></c>`, "time", "1900-02-28"},
	{`<c s="1"><v>61</v></c>`, "time", "1900-03-01"},
	{`<c t="d"><v>2001-01-31T00:00:00Z</v></c>`, "time", "2001-01-31"},
	{`<c t="inlineStr"><is><!-- a > b --><t>&#197;_x0041_<![CDATA[&>]]></t><rPh><t>no</t></rPh></is></c>`, "id", "ÅA&>"},
}

func TestWorkbookCells(t *testing.T) {
	for _, c := range workbookCells {
		got, err := read(t, bareWorkbook(t, "<row/><row>"+c.cell+"<c><v>1</v></c></row>"), "a:"+c.content, "")
		if err != nil || got.Rows != 1 || show(got, 1) != c.want {
			t.Errorf("%s gave %v, %v; want %q", c.cell, got, err, c.want)
		}
	}
	for cell, word := range map[string]string{
		`<c t="e"><v>#DIV/0!</v></c>`: "line 9", `<c><f>1+1</f></c>`: "formula", `<c t="s"><v>3</v></c>`: "cannot be read",
		`<c r="ZZZZ9"/>`: "cannot be read",
	} {
		_, err := read(t, bareWorkbook(t, fmt.Sprintf(`<row r="9">%s</row>`, cell)), "a:number", "")
		checkRefusal(t, err, word)
	}
	for cell, words := range map[string]string{
		`<c t="e"><v>#REF!</v></c>`:            `#REF!|"a"|read.missing`,
		`<c t="str"><f>A1</f></c>`:             "formula",
		`<c><f>A1</f><v></v></c>`:              "formula",
		`<c><v>1.23456789012345E+17</v></c>`:   "123456789012345000|as text",
		`<c><v>1234567890123450</v></c>`:       "15 digits",
		`<c><v>1.2345678901234568E+17</v></c>`: "15 digits",
		`<c t="str"><v>&quot;</v></c>`:         "ditto",
	} {
		_, err := read(t, bareWorkbook(t, fmt.Sprintf(`<row r="9">%s</row>`, cell)), "a:id", "")
		checkRefusal(t, err, strings.Split("line 9|"+words, "|")...)
	}
	_, err := read(t, zipped(t, "data.csv", "a\n1\n"), "a:number", "")
	checkRefusal(t, err, "Unpack")
}

// sheet writes rows from A1, and then lets a test change the workbook.
func sheet(t *testing.T, rows [][]any, change func(f *excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	var err error
	for i, row := range rows {
		err = errors.Join(err, f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	err = errors.Join(err, change(f))
	data, err2 := f.WriteToBuffer()
	if err := errors.Join(err, err2); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestMergedCells(t *testing.T) {
	rows := [][]any{
		{"A title"}, {"family", "Follow-up", nil, "town"}, {nil, "age", "dead"},
		{7, 50, 1, "Oslo"}, {nil, 51, 0}, {nil, 52, 1}, {"B", 53, 1, "Bergen"}, {}, {nil, 54, 0},
	}
	book := sheet(t, rows, func(f *excelize.File) (err error) {
		for _, cells := range []string{"A7:A8", "A1:D1", "A2:A3", "B2:C2", "D2:D3", "A4:A6", "D4:D5"} {
			err = errors.Join(err, f.MergeCell("Sheet1", cells[:2], cells[3:]))
		}
		return err
	})
	got, err := read(t, book, "family:id age:time town:category", "")
	if want := "7|50|Oslo 7|51|Oslo 7|52| B|53|Bergen |54|"; err != nil || show(got, 9) != want {
		t.Fatalf("got %v, %v; want %q", got, err, want)
	}
}

func TestHiddenRows(t *testing.T) {
	book := sheet(t, [][]any{{"a", "b"}, {1, 1}, {2, 1}, {3, 1}, {4, 1}}, func(f *excelize.File) error {
		return errors.Join(f.SetRowVisible("Sheet1", 3, false), f.SetRowVisible("Sheet1", 4, false),
			f.SetRowVisible("Sheet1", 9, false))
	})
	checkReadings(t, []readCase{
		{name: "unsaid", text: book, columns: "a:id", want: "1 2 3 4", warning: "2 rows hidden|line 3|read.hidden_rows"},
		{name: "keep", text: book, columns: "a:id", keys: `"hidden_rows":"keep"`, want: "1 2 3 4"},
		{name: "skip", text: book, columns: "a:id", keys: `"hidden_rows":"skip"`, want: "1 4"},
		{name: "below the last line", text: book, columns: "a:id", keys: `"last_line":2`, want: "1"},
		{name: "text", text: "a\n1\n", columns: "a:id", keys: `"hidden_rows":"skip"`, refusal: "no effect"},
	})
}

func TestWorkbooksFromPrograms(t *testing.T) {
	renamed := func(root string) string {
		return zipped(t,
			"_rels/.rels", `<Relationships><Relationship Id="m" Type="x/officeDocument" Target="data/Book.xml"/></Relationships>`,
			"data/Book.xml", `<`+root+`><sheets><sheet name="a" r:id="s"/></sheets></`+root+`>`,
			"data/_rels/Book.xml.rels", `<Relationships><Relationship Id="s" Type="x/worksheet" Target="s.xml"/></Relationships>`,
			"data/s.xml",
			`<worksheet><sheetData><row><c t="str"><v>a</v></c></row><row><c><v>5</v></c></row></sheetData></worksheet>`)
	}
	ids := func(a, b any) string {
		return sheet(t, [][]any{{"id", "x"}, {a, 1}, {b, 2}}, func(*excelize.File) error { return nil })
	}
	checkReadings(t, []readCase{
		{name: "placeholders", text: saved(t, "formulas.xlsx"), columns: "left:inferred", refusal: `line 2|"left"|formula`},
		{name: "a true 0", text: saved(t, "formulas.xlsx"), columns: "x:number given:number", want: "0|0 1|2 2|4"},
		{name: "main part", text: renamed("workbook"), columns: "a:number", want: "5"},
		{name: "text document", text: renamed("document"), columns: "a:number", refusal: "not an .xlsx"},
		{name: "exact long ids", text: ids(1234567890123450, 1234567890123451), columns: "id:id",
			want: "1234567890123450 1234567890123451"},
		{name: "zeros lost", text: ids("007", 7), columns: "id:id", want: "007 7", warning: `"007" and "7"`},
	})
}

package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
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
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="s" Type="x/worksheet" Target="/xl/s.xml"/><Relationship Id="t" Type="x/styles" Target="t.xml"/></Relationships>`,
		"xl/t.xml", `<styleSheet><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/s.xml", `<x:worksheet><x:sheetData><x:row><x:c t="inlineStr"><x:is><x:t>a</x:t></x:is></x:c><x:c t="str"><x:v>b</x:v></x:c></x:row>`+rows+`</x:sheetData></x:worksheet>`)
}

var workbookCells = []struct{ cell, content, want string }{
	{`<c><f>1+1</f><v>2</v></c>`, "number", "2"},
	{`<c><v>1.1000000000000001</v></c>`, "id", "1.1"},
	{`<c><v>5.0000000000000003E-2</v></c>`, "number", "0.05"},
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
		`<c t="e"><v>#DIV/0!</v></c>`: "line 9", `<c><f>1+1</f></c>`: "NOT-CALCULATED", `<c t="s"><v>3</v></c>`: "cannot be read", `<c r="ZZZZ9"/>`: "cannot be read",
	} {
		_, err := read(t, bareWorkbook(t, fmt.Sprintf(`<row r="9">%s</row>`, cell)), "a:number", "")
		checkRefusal(t, err, word)
	}
	_, err := read(t, zipped(t, "data.csv", "a\n1\n"), "a:number", "")
	checkRefusal(t, err, "Unpack")
}

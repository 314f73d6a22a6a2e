package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// checkSound reads each column in one way. The outcome must be a refusal or a whole table.
func checkSound(t *testing.T, text string, choice uint8) {
	how := spec.Reading{Pairs: choice&8 != 0}
	if choice&16 != 0 {
		how.Format = "fam"
	}
	var refusal *result.Refusal
	if _, err := Preview(t.Context(), Source{Role: "data", Reader: strings.NewReader(text)}, how); err != nil && !errors.As(err, &refusal) {
		t.Fatal(err)
	}
	got, err := Read(t.Context(), Source{Role: "data", Reader: strings.NewReader(text)},
		how, func(header []string) (all []Request, _ error) {
			for i, name := range header[:min(len(header), 6)] {
				all = append(all, Request{
					Name: name, Field: "columns.sex", Content: []spec.Content{
						spec.Inferred, spec.Temporal, spec.Categorical, spec.Identifier, spec.Numeric,
					}[(i+int(choice&7))%5],
				})
			}
			return all, nil
		})
	if err != nil {
		if !errors.As(err, &refusal) {
			t.Fatal(err)
		}
		return
	}
	for _, c := range got.columns {
		if len(c.Values)+len(c.Codes) != got.Rows {
			t.Fatalf("%q has %d cells for %d rows", c.Name, len(c.Values)+len(c.Codes), got.Rows)
		}
		for row := range got.Rows {
			if (c.Values != nil && math.IsInf(c.Values[row], 0)) || (c.Text(row) == "") != c.Missing(row) || got.Line(row) < 1 {
				t.Fatalf("row %d of %q is %q, on line %d", row, c.Name, c.Text(row), got.Line(row))
			}
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, text := range []string{
		"a,b,c\n1,2001-01-31,x\n2.5,NA,\"y\"\"\"\n",
		"sep=;\r\nTitle\r\na;b\r\n1,5;01.02.2003\r\n1.234;13.2.2003", "\"a\" \"b\"\n\"1\" 2 \"x\\\"\"\n",
		asUTF16("\ufeffa\tb\n1\t2\n", false), gzipped("a|b\n\xe6|2\n"),
		"age1,age2,t1_x,t2_x\n1,2,,\n", "A 1 0 0 3 0 0 1 1\nA 3 1 2 0 0 0 2 0\n",
	} {
		for _, choice := range []uint8{0, 9, 19} {
			f.Add(text, choice)
		}
	}
	f.Fuzz(checkSound)
}

func FuzzWorkbook(f *testing.F) {
	for _, c := range workbookCells {
		f.Add(`<row r="2">`+c.cell+`<c r="B2"><v>1</v></c></row>`, uint8(0))
	}
	f.Fuzz(func(t *testing.T, rows string, choice uint8) { checkSound(t, bareWorkbook(t, rows), choice) })
}

func FuzzStata(f *testing.F) {
	fuzzFiles(f, "people-8.dta", "people-14.dta", "foreign-6.dta", "big-endian-117.dta")
}

func FuzzSPSS(f *testing.F) {
	f.Add(bigEndianSPSS(), uint8(2))
	fuzzFiles(f, "people.sav", "people-plain.sav", "people.zsav", "kidney.sav")
}

func fuzzFiles(f *testing.F, names ...string) {
	for _, name := range names {
		for choice := range uint8(5) {
			f.Add(saved(f, name), choice)
		}
	}
	f.Fuzz(checkSound)
}

// FuzzDate checks that a date that is read is written back as the same instant.
func FuzzDate(f *testing.F) {
	for _, text := range []string{
		"2001-01-31", "31jan2001:06:00:00", "1/31/2001 6:00 PM", "20010131T0600Z", "Jan 31, 2001", "2001-01-31T07:00:00.5+01:00",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, ok := parseDate([]byte(text))
		days, exists := d.days()
		if !ok || !exists || d.year == 1000 || d.year == 9999 {
			return
		}
		again, _ := parseDate([]byte(dateText(days)))
		if back, _ := again.days(); math.Abs(back-days) > 1e-6 || math.Abs(d.clock) > 3 {
			t.Errorf("%q is day %v, but %q is day %v", text, days, dateText(days), back)
		}
	})
}

// FuzzNumber takes strconv as the reference for both the quick and the general reader.
func FuzzNumber(f *testing.F) {
	for _, text := range []string{"0.1", "-46.23", "123456789.12345", ".5", "5.", "1e-3", "1,234.5", "-."} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := strconv.ParseFloat(strings.NewReplacer(",", "", " ", "", "'", "").Replace(tidy(text)), 64)
		for _, reader := range []func([]byte, byte) (float64, bool){plainNumber, readNumber} {
			if got, ok := reader([]byte(text), '.'); ok && (err != nil || got != want) {
				t.Errorf("%q is read as %v, want %v, %v", text, got, want, err)
			}
		}
	})
}

// TestWrittenTablesReadBack writes with encoding/csv and time, and must get the same values.
func TestWrittenTablesReadBack(t *testing.T) {
	table := rapid.Custom(func(t *rapid.T) [2]string {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		layout := rapid.SampledFrom([]string{
			"2006-01-02", "02/01/2006", "1/2/2006", "2.1.2006", "20060102", "02Jan2006", "January 2, 2006",
		}).Draw(t, "layout")
		mark := rapid.SampledFrom([]string{".", ","}).Draw(t, "mark")
		rows, want := [][]string{{"id", "x", "day"}}, []string{}
		add := func(id string, x float64, day time.Time) {
			rows = append(rows, []string{id, strings.Replace(fmt.Sprint(x), ".", mark, 1), day.Format(layout)})
			want = append(want, id+"|"+strconv.FormatFloat(x, 'f', -1, 64)+"|"+day.Format(time.DateOnly))
		}
		for range rapid.IntRange(0, 20).Draw(t, "rows") {
			id := "p" + rapid.StringOfN(rapid.RuneFrom([]rune("a1ø,;|\t\"\\ ")), 0, 6, -1).Draw(t, "id") + "q"
			add(id, float64(rapid.IntRange(-1e7, 1e7).Draw(t, "x"))/1000,
				time.Unix(86400*rapid.Int64Range(-60000, 30000).Draw(t, "day"), 0).UTC())
		}
		add("last", 0.5, time.Date(2001, 1, 31, 0, 0, 0, 0, time.UTC))
		_ = w.WriteAll(rows) // a builder cannot fail
		return [2]string{text.String(), strings.Join(want, " ")}
	})
	for seed := range 2000 {
		c := table.Example(seed)
		got, err := read(t, c[0], "id:id x:number day:time", "")
		if err != nil {
			t.Fatalf("%q: %v", c[0], err)
		}
		if show(got, 99) != c[1] {
			t.Fatalf("%q was read as %q", c[0], show(got, 99))
		}
	}
}

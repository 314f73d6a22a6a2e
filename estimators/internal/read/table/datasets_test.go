package table

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected values are those that testdata/scripts/formats.R and formats.py write.

const (
	peopleColumns = "id:id born:time seen:time kg:number visits:inferred status:inferred"
	peopleRows    = "007|1914-06-24|1999-12-31 23:59:59|46.23|0|Alive Åsa|1960-01-02|1950-03-01 06:00:00|-0.5|-127|Død " +
		"x y||2020-02-29|1000000|100|Død |2001-01-31|||70000|Emigrated"
)

func TestOneDataSetInManyFormats(t *testing.T) {
	long := strings.Repeat("abcdefghij", 300) + "ø"
	files := map[string]string{
		"120":  strings.Replace(saved(t, "people-14.dta"), "<release>118", "<release>120", 1),
		"121":  strings.Replace(saved(t, "big-endian-119.dta"), "<release>119", "<release>121", 1),
		"gzip": gzipped(saved(t, "people-14.dta")),
	}
	for name := range strings.FieldsSeq("people-8.dta people-10.dta people-12.dta people-13.dta people-14.dta people-15.dta " +
		"big-endian-114.dta big-endian-117.dta big-endian-118.dta big-endian-119.dta people.sav people-plain.sav people.zsav") {
		files[name] = saved(t, name)
	}
	var cases []readCase
	for name, text := range files {
		c := readCase{name: name, text: text, columns: peopleColumns, want: peopleRows}
		if name == "big-endian-114.dta" || name == "big-endian-117.dta" { // pandas writes these in Latin-1
			c.warning = "windows-1252"
		}
		cases = append(cases, c)
		if strings.Contains(text, "note") && name != "big-endian-117.dta" {
			cases = append(cases, readCase{name: name + " long text", text: text, columns: "note:id visits:number",
				want: long + "|0 |-127 short|100 " + long + "|70000"})
		}
	}
	for _, name := range []string{"foreign-6.dta", "foreign-7.dta"} {
		cases = append(cases, readCase{name: name, text: saved(t, name), columns: "id:id kg:number status:inferred",
			want: "007|46.23|Alive Asa|-0.5|Dead x y|1000000|Dead z||Emigrated"})
	}
	checkReadings(t, cases)
}

func TestDataSetCells(t *testing.T) {
	stata, spss, big := saved(t, "people-14.dta"), saved(t, "people.sav"), saved(t, "big-endian-118.dta")
	// The first row's time is 1999-12-31 23:59:59 without leap seconds, of which there had been 22.
	leap := strings.Replace(big, "%tc", "%tC", 1)
	// The last row's long, byte and int become .a, .z and . in turn.
	extended := strings.Replace(big, "\x00\x01\x11\x70\x03\x7f\xe4", "\x7f\xff\xff\xe6\x7f\x7f\xe5", 1)
	checkReadings(t, []readCase{
		{name: "missing whole numbers", text: extended, columns: "visits:number status:number small:number",
			want: "0|1|-32767 -127|2|0 100|2|300 ||"},
		{name: "periods", text: big, columns: "tw:time tm:time tq:time th:time small:number", keys: `"last_line":2`,
			want: "1959-10-08|1959-10-01|1959-10-01|1959-07-01|-32767 2001-07-02|2001-07-01|2001-07-01|2001-07-01|0"},
		{name: "leap seconds", text: leap, columns: "seen:time", keys: `"last_line":2`,
			want: "1999-12-31 23:59:37 1950-03-01 06:00:00"},
		{name: "strL with a last line", text: big, columns: "id:id status:category", keys: `"last_line":1`, want: "007|Alive"},
		{name: "ids in a float", text: big, columns: "serial:id", refusal: "line 3|float|as text"},
		{name: "codes", text: stata, columns: "status:number status:id", want: "1|1 2|2 2|2 3|3"},
		{name: "missing by label or code", text: stata, columns: "status:category status:number",
			keys: `"missing":{"status":["emigrated",1]}`,
			want: "| Død|2 Død|2 |"},
		{name: "user-missing", text: spss, columns: "a_name_of_more_than_eight:inferred smoker:inferred town:category",
			want: "1|Smokes|Capital |Does not| ||Aarhus |Smokes|Aarhus"},
		{name: "a key for text", text: spss, columns: "id:id", keys: `"separator":"comma"`, refusal: "read.separator|no effect"},
		{name: "blocks", text: saved(t, "blocks.zsav"), columns: "x:number", want: "1.5 0.5 1.5 0.5 1.5 0.5 1.5 0.5 1.5"},
		{name: "big-endian", text: bigEndianSPSS(), columns: "x:number city:id",
			want: "5|Москва |Тверь 0.5|", warning: `weight its rows by "X"`},
		{name: "a label in a number", text: bigEndianSPSS(), columns: "x:inferred",
			want: "5  0.5", warning: `5 is "нет"|read.missing`},
		{name: "format 105", text: "\x69\x02\x01\x00\x01\x00", columns: "a:id", refusal: "Stata|105"},
	})
}

// bigEndianSPSS is a file in Windows-1251, with no count of rows, written field by field from the format's description.
func bigEndianSPSS() string {
	var out []byte
	put := func(fields ...any) {
		for _, field := range fields {
			switch x := field.(type) {
			case int:
				out = binary.BigEndian.AppendUint32(out, uint32(x))
			case float64:
				out = binary.BigEndian.AppendUint64(out, math.Float64bits(x))
			case string:
				out = append(out, x...)
			}
		}
	}
	put(fmt.Sprintf("%-64s", "$FL2@(#) SPSS DATA FILE"), 2, 2, 1, 1, -1, 100.0, strings.Repeat(" ", 84))
	put(2, 0, 1, -2, 0x050802, 0x050802, "X       ", 5, "label   ", -math.MaxFloat64, -1.0) // missing up to −1
	put(2, 6, 0, 0, 0x010600, 0x010600, "CITY    ")
	put(3, 1, 5.0, "\x03\xed\xe5\xf2    ", 4, 1, 1)
	put(6, 1, strings.Repeat(" ", 80), 7, 3, 4, 8, 1, 0, 0, -1, 1, 1, 1, 1251, 999, 0)
	put("\x69\xfd\x5b\xfd\xfd\xfe\xfc\x00", "\xcc\xee\xf1\xea\xe2\xe0  ", "\xd2\xe2\xe5\xf0\xfc   ", 0.5)
	return string(out)
}

func TestADataSetThatIsCutShortIsRefused(t *testing.T) {
	for _, name := range []string{"people-14.dta", "big-endian-117.dta", "people-plain.sav", "people.sav"} {
		whole := saved(t, name)
		for size := 12; size < len(whole)-8; size += 37 {
			_, err := read(t, whole[:size], "status:category", "")
			checkRefusal(t, err, "cannot be read")
		}
	}
}

func TestPreviewOfADataSet(t *testing.T) {
	for _, name := range []string{"people-14.dta", "people.zsav"} {
		p, err := Preview(t.Context(), Source{Role: "data", Reader: strings.NewReader(saved(t, name))}, spec.Reading{})
		if err != nil {
			t.Fatal(err)
		}
		want := "{born date} {{status category} [Alive Død Emigrated]} [Åsa 1960-01-02 1950-03-01 06:00:00 -0.5 -127 Død]"
		if got := fmt.Sprint(p.Columns[1].ColumnType, p.Columns[5], p.Rows[1][:6]); got != want {
			t.Errorf("%s: got %s\nwant %s", name, got, want)
		}
	}
}

// labelled makes a column of codes, each once, from "code=label" with | between.
func labelled(t *testing.T, name, levels, keys string) *Column {
	t.Helper()
	text, labels := name, valueLabels{}
	for level := range strings.SplitSeq(levels, "|") {
		code, label, found := strings.Cut(level, "=")
		text += "\n" + code
		if found {
			labels[code] = label
		}
	}
	got, err := read(t, text, name+":category", keys)
	if err != nil {
		t.Fatal(err)
	}
	got.columns[0].labelLevels(labels)
	return got.columns[0]
}

func TestCodingsOfLabelledColumns(t *testing.T) {
	for _, c := range []struct{ role, levels, keys, want string }{
		{"event", "1=Alive|2=Dead", "", "[false true]"},
		{"event", "0=Dead|1=Alive", "", "[true false]"},
		{"event", "0=Followed to the end|1=Relapse", "", "[false true]"},
		{"event", "1=0|2=1", "", "[false true]"},
		{"event", "0=Died of cancer|1=Well", "", "refused"},
		{"event", "1=Well|2=Relapse", "", "refused"},
		{"sex", "1=Female|2=Male", "", "[female male]"},
		{"sex", "0=Male|1=Female|9=Unknown", "", "[male female ]"},
		{"sex", "1=Mies|2=Nainen", "", "[male female]"},
		{"sex", "1=Female|2=Homme", "", "refused"},
		{"sex", "1=0|2=1", "", "refused"},
		{"sex", "1=Nainen|2=Mies", `"sex":{"nainen":"female","2":"male"}`, "[female male]"},
		{"zygosity", "1=DZ|2=MZ", "", "[DZ MZ]"},
		{"zygosity", "1=MZ|2=DZ|3=Unlike sex", "", "refused"},
		{"zygosity", "1=MZ|2=DZ|3=Unlike sex", `"zygosity":{"3":"DZ"}`, "[MZ DZ DZ]"},
	} {
		meanings, err := decoders[c.role](labelled(t, c.role, c.levels, c.keys))
		got := fmt.Sprint(meanings)
		if err != nil {
			got = "refused"
		}
		if got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.levels, got, err, c.want)
		}
	}
}

func TestCodesWithOneLabelStayApart(t *testing.T) {
	c := labelled(t, "cause", "8=Other|9=Other|1=Aa|2=aa|3", "")
	if want := []string{"Other (8)", "Other (9)", "Aa", "aa", "3"}; !slices.Equal(c.Levels, want) {
		t.Errorf("the levels are %q, want %q", c.Levels, want)
	}
	if got := fmt.Sprint(c.Match([]spec.Value{"Other", "aa"})); got != "[true true false true false] []" {
		t.Errorf("matched %s", got)
	}
}

// spssOf writes a file that declares an encoding, with a number x and a text in each row.
func spssOf(encoding, text string, numbers ...float64) string {
	out := fmt.Appendf(nil, "%-64s", "$FL2@(#) SPSS DATA FILE")
	put := func(fields ...any) {
		for _, field := range fields {
			out, _ = binary.Append(out, binary.LittleEndian, field) // each has a fixed size
		}
	}
	put([]int32{2, 2, 0, 0, int32(len(numbers))}, 100.0, []byte(strings.Repeat(" ", 84)))
	put([]int32{2, 0, 0, 0, 0x050802, 0x050802}, []byte("X       "), []int32{2, 8, 0, 0, 0x010800, 0x010800}, []byte("TEXT    "))
	put([]int32{7, 20, 1, int32(len(encoding))}, []byte(encoding), []int32{999, 0})
	for _, x := range numbers {
		put(x, []byte((text + "        ")[:8]))
	}
	return string(out)
}

// The bytes are those that Python's codecs give.
func TestDeclaredEncodings(t *testing.T) {
	var cases []readCase
	for _, c := range [][3]string{
		{"CP850", "Troms\x9b", "Tromsø"},
		{"IBM852", "\x9d\xa2d\xab", "Łódź"},
		{"ISO-8859-5", "\xc2\xd2\xd5\xe0\xec", "Тверь"},
		{"28597", "\xc1\xe8\xde\xed\xe1", "Αθήνα"},
		{"ISO_8859-13", "R\xeega", "Rīga"},
		{"windows-1258", "H\xe0 N\xf4\xf2i", "Hà Nội"},
	} {
		cases = append(cases, readCase{name: c[0], text: spssOf(c[0], c[1], 1), columns: "text:category", want: c[2]})
	}
	checkReadings(t, cases)
}

func TestADoubleThatWasAFloatEqualsIt(t *testing.T) {
	widened := spssOf("UTF-8", "a", float64(float32(1.3)), 1.3, 1.2999999, 20000.0625, 1/3.0, 16777216)
	checkReadings(t, []readCase{
		{name: "numbers", text: widened, columns: "x:time", want: "1.3 1.3 1.2999999 20000.0625 0.3333333333333333 16777216"},
		{name: "levels", text: widened, columns: "x:id", keys: `"last_line":2`, want: "1.3 1.3"},
	})
}

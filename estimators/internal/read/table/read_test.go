package table

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Every expected value in these tests is read by eye from the text beside it.

// read takes columns as "name:content ...", and the reading keys as JSON.
func read(t testing.TB, text, columns, keys string) (*Table, error) {
	t.Helper()
	var how spec.Reading
	if err := json.Unmarshal([]byte("{"+keys+"}"), &how); err != nil {
		t.Fatal(err)
	}
	src := Source{Role: "data", Name: "data.csv", Reader: iotest.HalfReader(strings.NewReader(text)), Size: int64(len(text))}
	return Read(t.Context(), src, how, func([]string) ([]Request, error) { return wanted(columns), nil })
}

func wanted(columns string) (requests []Request) {
	for column := range strings.FieldsSeq(columns) {
		name, content, _ := strings.Cut(column, ":")
		requests = append(requests, Request{Name: name, Content: spec.Content(content), Field: "columns." + name})
	}
	return requests
}

// show writes the last rows of a table as "a|b c|d".
func show(t *Table, last int) string {
	var rows []string
	for row := max(0, t.Rows+t.Links-last); row < t.Rows+t.Links; row++ {
		var cells []string
		for _, c := range t.columns {
			cells = append(cells, c.Text(row))
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.Join(rows, " ")
}

func checkRefusal(t *testing.T, err error, words ...string) {
	t.Helper()
	var refusal *result.Refusal
	if !errors.As(err, &refusal) {
		t.Fatalf("got %v, want a refusal", err)
	}
	for _, word := range words {
		if !strings.Contains(refusal.Message, word) {
			t.Errorf("%q lacks %q", refusal.Message, word)
		}
	}
}

func asUTF16(text string, big bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if big {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // a buffer cannot fail
	_ = w.Close()
	return out.String()
}

func TestOneTableInManyForms(t *testing.T) {
	const clean = "id,time,town\n007,1.5,Tromsø\n7,1200,Oslo\n"
	for name, text := range map[string]string{
		"clean":         clean,
		"mark":          "\ufeff" + clean,
		"CRLF":          strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(clean, "\n", "\r"),
		"no last end":   strings.TrimSpace(clean),
		"Ctrl-Z":        clean + "\x1a",
		"gzip":          gzipped(clean),
		"UTF-16":        asUTF16("\ufeff"+clean, false),
		"bare UTF-16":   asUTF16(clean, false),
		"big UTF-16":    asUTF16(clean, true),
		"Windows-1252":  strings.ReplaceAll(clean, "ø", "\xf8"),
		"semicolons":    "id;time;town\n007;1,5;Tromsø\n7;1.200;Oslo\n",
		"tabs":          "id\ttime\ttown\n007\t1,5\tTromsø\n7\t1\u00a0200\tOslo\n",
		"pipes":         strings.ReplaceAll(clean, ",", "|"),
		"aligned":       "  id   time town\n 007    1.5 Tromsø \n   7 1.2e3\tOslo\n",
		"quotes":        `"id","time","town"` + "\n" + `"007","1.5","Tromsø"` + "\n" + `"7","1,200.0","Oslo"`,
		"quoted commas": "id,time,town\n007,\"1,5\",Tromsø\n7,1200,Oslo\n",
		"padding":       " ID , Time , \"TOWN\" \n007 , 1.5 , Tromsø\n7 , 1200 , Oslo \n",
		"sep line":      "sep=|\r\n" + strings.ReplaceAll(clean, ",", "|"),
		"titles":        "A study, part 2\nYear:,2020\n\n" + clean,
		"comma titles":  "A study, part 2\nOslo, 2020\nid;time;town\n007;1,5;Tromsø\n7;1200;Oslo\n",
		"padded titles": "A study,,\n,,\n" + clean + ",,\n,,\n",
		"comments":      "# made by a, b, c\n# on Monday\n" + clean,
		"group names":   "Person,Follow-up,\n" + clean,
		"empty rows":    strings.ReplaceAll(clean, "\n", "\n \n"),
		"empty columns": strings.ReplaceAll(clean, "\n", ",,\n"),
		"rows' own end": "id,time,town\n007,1.5,Tromsø,\n7,1200,Oslo,\n",
		"write.csv":     `"","id","time","town"` + "\n" + `"1","007",1.5,"Tromsø"` + "\n" + `"2","7",1200,"Oslo"` + "\n",
		"write.table": `"id" "time" "town" "note"` + "\n" +
			`"1" "007" 1.5 "Tromsø" "a \"b\" c"` + "\n" + `"2" "7" 1200 "Oslo" "C:\"` + "\n",
		"break in quote": "id,note,time,town\n007,\"a\r\n\"\"b\"\", c\",1.5,Tromsø\n7,5\" tall,1200,Oslo\n",
	} {
		t.Run(name, func(t *testing.T) {
			got, err := read(t, text, "id:id time:time town:inferred", "")
			if err != nil {
				t.Fatal(err)
			}
			if want := "007|1.5|Tromsø 7|1200|Oslo"; show(got, 9) != want {
				t.Errorf("read %q, want %q", show(got, 9), want)
			}
			if (name == "Windows-1252" || name == "semicolons") != (got.Warnings != nil) {
				t.Errorf("warned %v", got.Warnings)
			}
			if want := fmt.Sprintf("%x", sha256.Sum256([]byte(text))); got.Input.SHA256 != want || got.Input.Bytes != int64(len(text)) {
				t.Errorf("recorded %+v, want the hash %s", got.Input, want)
			}
		})
	}
}

// filler is enough rows to pass the first block, from which the layout is detected.
func filler(row string) string { return strings.Repeat(row+"\n", 300_000/len(row)) }

func TestCells(t *testing.T) {
	for _, c := range []struct{ name, text, columns, keys, want string }{
		{"missing marks", "a,b\nNA,na\n.,NULL\n#N/A,.a\n1,x\n", "a:number b:category", "", "| | | 1|x"},
		{"a name is no mark", "a\nNan\nNA\n", "a:id", "", "Nan "},
		{"further marks", "a,b,c\n-9.0,9,0\n2,X,00\n", "a:inferred b:category c:id", `"missing":{"A":[-9],"b":["x"],"c":[0]}`, "|9| 2||00"},
		{"codes", "a\n1.0\n1\n01\n-0\n", "a:category", "", "1 1 1 0"},
		{"codes with commas", "a;b\n1,0;2\n0,0;2\n", "a:category", "", "1 0"},
		{"commonest spelling", "a,b\nx,1\ngn,1\nGN,1\n Gn ,1\nGN,1\n", "a:inferred", "", "GN GN GN GN"},
		{"unseen differences", "a,b\nx,1\nSa\u0303o\u00a0Tome\u0301,1\nsão tomé,1\n", "a:category", "", "x São Tomé São Tomé"},
		{"accents in ids", "a,b\nZoe\u0308,1\nZoë,1\nzoë,1\n", "a:id", "", "Zoë Zoë zoë"},
		{"few numbers in text", "a\nI\nII\n0.0\n", "a:inferred", "", "I II 0"},
		{"loose names", "Birth Date,x\n1,2\n", "birth_date:number", "", "1"},
		{"exact name wins", "a,A\n1,2\n", "A:number", "", "2"},
		{"minus sign", "a,b\n−1.5,+2\n", "a:number b:number", "", "-1.5|2"},
		{"late decimal comma", "a;b\n" + filler("1;2") + "1,234;2\n0,5;2\n3;2\n4;2\n", "a:number", "", "1.234 0.5 3 4"},
		{"late code page", "a,b\n" + filler("x,2") + "\xe6,2\n\xc6,2\n\xe6,2\nx,2\n", "a:category", "", "æ æ æ x"},
		{"given thousands", "a\tb\n1,234\t1\n", "a:number", `"decimal":"point"`, "1234"},
		{"given code page", "a,b\n\xe8,1\n", "a:id", `"encoding":"windows-1250"`, "č"},
		{"given lines", "x,y\nz,w\n1,2\nnote\n", "z:number", `"header_line":2,"last_line":3`, "1"},
		{
			"dates", "a;b\n2001-01-31;1\n31jan2001;1\nJan 31, 2001;1\n2001/1/31;1\n",
			"a:time", "", "2001-01-31 2001-01-31 2001-01-31 2001-01-31",
		},
		{
			"clocks", "a;b\n31JAN2001:06:00:00;1\n2001-01-31T07:00:00.000+01:00;1\n1/31/2001 6:00 PM;1\n1/31/1901 12:00 AM;1\n",
			"a:time", "", "2001-01-31 06:00:00 2001-01-31 06:00:00 2001-01-31 18:00:00 1901-01-31",
		},
		{"compact dates", "a,b\n20010131,20010131\n,1\n", "a:time b:number", "", "2001-01-31|20010131 |1"},
		{"compact numbers", "a\n20010131\n", "a:time", `"dates":"none"`, "20010131"},
		{"order from another column", "a,b\n01.02.2001,13.02.2001\n", "a:time", "", "2001-02-01"},
		{
			"late order", "a,b\n" + filler("01/02/2001,1") + "01/13/2001,1\n03/04/2001,1\n",
			"a:time", "", "2001-01-02 2001-01-02 2001-01-13 2001-03-04",
		},
		{"given order", "a\n01/02/2001\n", "a:time", `"dates":"month-first"`, "2001-01-02"},
		{
			"pairs", "zyg,age1,age2,dead_1,dead_2\nMZ,70,71,1,0\nDZ,,80,,1\n",
			"pair:id zyg:category age:time dead:category", `"pairs":true`, "1|MZ|70|1 1|MZ|71|0 2|DZ|80|1",
		},
		{
			"pairs by prefix", "pair,t1_pc1,t1_pc2,t2_pc1,t2_pc2\nA,1,2,3,4\n",
			"pair:id pc1:number pc2:number", `"pairs":true`, "A|1|2 A|3|4",
		},
		{"fam", "A 1 0 0 1 -9 C C\nA\t3 1 2 2 1 C G\n", "family:id id:id mother:id sex:category", `"format":"fam"`, "A|1|0|1 A|3|2|2"},
		{
			"makeped", "1 1 0 0 3 0 0 1 1 2\n1 2 0 0 3 0 0 2 0 1\n1 3 1 2 0 0 0 2 0 1\n",
			"id:id sex:category", `"format":"fam"`, "1|1 2|2 3|2",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := read(t, c.text, c.columns, c.keys)
			if err != nil {
				t.Fatal(err)
			}
			if show(got, 4) != c.want {
				t.Errorf("read %q, want %q", show(got, 4), c.want)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ name, text, columns, keys, words string }{
		{"empty", "\n \n", "a:id", "", "empty"},
		{"misspelt", "time,female\n1,2\n", "femal:number", "", `"femal"|"female"`},
		{"no header", "1,2\n3,4\n", "time:number", "", "line 1|read.header_line"},
		{"two of a name", "a,b,a\n1,2,3\n", "a:number", "", "1 and 3"},
		{"short row", "title\n\na,b,c\n1,\"x\ny\",3\n1,2,3\n1,2\n", "a:number", "", "line 7|2 cells"},
		{"long row", "a,b\n1,2\n1,2\n1,2,5\n", "a:number", "", "line 4|3 cells"},
		{"bare decimal commas", "a,b\n1,2,5\n2,3,5\n", "b:number", "", "line 2|3 cells"},
		{"open quote", "a,b\n1,2\n1,\"x\n2,y\n3,\"z\n", "a:number", "", "line 3|quote"},
		{"total", "a,b\nx,2\nTotal,2\n", "b:number", "", "line 3|read.last_line"},
		{"text in a number", "a,b\n1,2\nlost,2\n", "a:time", "", `line 3|"a"|"lost"`},
		{"infinity", "a,b\n1e999,2\n", "a:number", "", "1e999"},
		{"late stray text", "a,b\n" + strings.Repeat("1,2\n", 99_998) + "?,2\n", "a:inferred", "", `line 100000|"?"|"type"`},
		{"early stray text", "a,b\n?,2\n1,2\n2,2\n", "a:inferred", "", `line 2|"?"|"type"`},
		{"quoted decimal comma", "a,b\n\"1,5\",2\n\"2,5\",2\n", "a:inferred", "", `line 2|"1,5"|"type"`},
		{"dates as a covariate", "a\n2001-01-31\n2001-02-01\n", "a:inferred", "", "holds dates"},
		{"two marks", "a;b\n1.5;2\n1,5;2\n", "a:inferred", "", `line 3|"1,5"|read.decimal`},
		{"thousands or not", "a\tb\n1,234\t2\n", "a:number", "", "line 2|1.234 or 1234|read.decimal"},
		{"thousands after all", "a;b\n1.234;2\n" + filler("1;2") + "0,5;2\n", "a:number", "", "line 2|read.decimal"},
		{"either order", "a\n01/02/2001\n", "a:time", "", "line 2|day-first|month-first"},
		{"both orders", "a,b\n13/02/2001,02/13/2001\n", "a:time b:time", "", "13/02/2001|02/13/2001"},
		{"no such day", "a\n2001-02-29\n", "a:time", "", "line 2|2001-02-29"},
		{"short year", "a\n31/01/01\n", "a:time", "", "century"},
		{"number among dates", "a\n2001-02-01\n99\n2001-02-01\n", "a:time", "", `line 3|"99"`},
		{"bad compact date", "a\n20010131\n99999999\n", "a:time", "", "line 3|99999999"},
		{"rounded id", "a,b\n1.23457E+19,1\n", "a:id", "", "lost digits"},
		{"two encodings", "a,b\nø,1\n\xf8,1\n", "a:id", "", "line 3|read.encoding"},
		{"wide file", "age1,age2\n1,2\n", "age:time", "", "read.pairs"},
		{"table named as a fam", "id father mother sex age\n1 0 0 1 50\n", "id:id", `"format":"fam"`, `line 1|"table"`},
		{"no pairs", "a,b\n1,2\n", "a:time", `"pairs":true`, "age1"},
		{"long cell", "a,b\n1," + strings.Repeat("x", 70_000) + "\n", "a:id", "", "line 2|limit"},
		{"many columns", strings.Repeat("a,", 60_000), "a:id", "", "limit"},
		{"cut gzip", gzipped(filler("1,2"))[:100], "a:id", "", "cut short"},
		{"Stata", "<stata_dta><header>", "a:id", "", "Stata|cut short"},
		{"SPSS", "$FL2@(#) IBM", "a:id", "", "SPSS"},
		{"SAS", "HEADER RECORD*******LIBRARY", "a:id", "", "proc export"},
		{"R", gzipped("X\n\x00\x00\x00\x03"), "a:id", "", "write.csv"},
		{"xls", "\xd0\xcf\x11\xe0\xa1", "a:id", "", ".xls"},
		{"binary", strings.Repeat("\x00\x01\x02\x03", 99), "a:id", "", "not text"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := read(t, c.text, c.columns, c.keys)
			checkRefusal(t, err, strings.Split(c.words, "|")...)
		})
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reader := strings.NewReader("a,b\n" + strings.Repeat(filler("1,2"), 4))
	src := Source{Role: "data", Reader: reader, Progress: func(done, _ int) {
		if done > 400_000 {
			cancel()
		}
	}}
	_, err := Read(ctx, src, spec.Reading{}, func([]string) ([]Request, error) { return nil, nil })
	if !errors.Is(err, context.Canceled) || reader.Len() == 0 {
		t.Errorf("got %v with %d bytes left, want an early end", err, reader.Len())
	}
}

func TestPreview(t *testing.T) {
	text := "Title\nborn;sex;kg\n31.01.2001;M;1,5\n01.02.2001;f;NA\nshort\n"
	p, err := Preview(t.Context(), Source{Role: "data", Reader: strings.NewReader(text)}, spec.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	want := "[{{born date} [01.02.2001 31.01.2001]} {{sex category} [M f]} {{kg number} [1,5]}] 2 " +
		"[{read.encoding Encoding utf-8} {read.separator Separator semicolon} {read.header_line " +
		"Header line 2} {read.decimal Decimal mark comma} {read.dates Date order day-first}]"
	if got := fmt.Sprint(p.Columns, len(p.Rows), p.Reading); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestAFileWithNoHeaderIsRefused(t *testing.T) {
	checkReadings(t, []readCase{
		{name: "figures", text: "3 1 20\n5 1 10\n", columns: "3:time", refusal: "line 1|no header|read.header_line"},
		{name: "words and gaps", text: "a,male,NA,7.5\nb,male,2,3\nc,female,1,4\n", columns: "7.5:time", refusal: "no header"},
		{name: "below a title", text: "Study\n\n3,2001-01-31,1\n5,2002-01-31,0\n6,2002-01-31,0\n",
			columns: "3:time", refusal: "line 3|no header"},
		{name: "a pedigree", text: "1 1 0 0 1\n1 2 0 0 2\n", columns: "id:id", refusal: "no header|fam"},
		{name: "said to be one", text: "3 1 20\n5 1 10\n", columns: "3:time", keys: `"header_line":1`, want: "5"},
		{name: "years as names", text: "id,2001,2002\n1,5,6\n", columns: "2002:number", want: "6"},
		{name: "numbered by pandas", text: ",0,1,2\n0,5,1,10\n", columns: "0:time", want: "5", warning: "numbers the columns"},
	})
}

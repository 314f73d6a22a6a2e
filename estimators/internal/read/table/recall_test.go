package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/memo"
)

// account reads some columns, with a memo unless it is nil, and writes down all that came of it.
func account(t *testing.T, m *memo.Memo, text, columns string, how spec.Reading) string {
	src := Source{Role: "data", Name: "data", Reader: strings.NewReader(text), Size: int64(len(text))}
	if m != nil {
		src.Reader = memo.Reader{Reader: src.Reader, Memo: m}
	}
	table, err := Read(t.Context(), src, how, func([]string) ([]Request, error) { return wanted(columns), nil })
	if err != nil {
		return err.Error()
	}
	written := fmt.Sprint(show(table, table.Rows), table.Input, table.Warnings)
	for _, c := range table.columns { // as a fit may
		clear(c.Values)
		clear(c.Codes)
	}
	return written
}

// The expected value is a reading with no memo. In these files, one column's cells bear on how another is read.
func TestAReadingWithAMemoIsThatWithout(t *testing.T) {
	plain := strings.Repeat("1;1;a;2001-02-03;2001-02-03\n", 3000) // longer than the sample
	files := []string{
		"a;b;c;d;e\n1.5;2;Male;2001-02-03;20010203\n2.5;NA;male;2002-03-04;20020304\n3;4;F;2003-04-05;20030405\n",
		"a;b;c;d;e\n" + plain + "1,234;2;x;01/02/2003;2001-02-03\n1;2,5;y;02/03/2004;13/02/2001\n",
		"a;b;c;d;e\n" + plain + "1.234;2;x;01/02/2003;2001-02-03\n1;2,5;y;02/03/2004;02/13/2001\n",
		"a;b;c;d;e\n" + plain + "7;2,5;1,5;2001-02-03;2001-02-03\n1.234;2;x;2001-02-03;2001-02-03\n",
	}
	for i, text := range files {
		checkMemo(t, fmt.Sprint("file ", i), text, "a:number", "b:inferred", "c:inferred", "c:id", "d:time", "e:time")
	}
	for _, name := range []string{"kidney.dta", "kidney.sav"} {
		checkMemo(t, name, saved(t, name), "id:id", "time:time", "status:category", "age:inferred")
	}
}

// checkMemo reads each pair of the columns in turn, and the first of them under each of two decimal marks, all with one memo.
func checkMemo(t *testing.T, name, text string, columns ...string) {
	t.Helper()
	m := &memo.Memo{}
	check := func(asked string, how spec.Reading) {
		if got, want := account(t, m, text, asked, how), account(t, nil, text, asked, how); got != want {
			t.Fatalf("%s, %s: got\n…%s\nwant\n…%s", name, asked, got[max(0, len(got)-900):], want[max(0, len(want)-900):])
		}
	}
	for _, first := range columns {
		for _, second := range columns {
			check(first+" "+second, spec.Reading{})
		}
		check(first, spec.Reading{Decimal: "point"})
		check(first, spec.Reading{Decimal: "comma"})
	}
}

func TestAMemoSparesTheParsingAndNoticesAChangedFile(t *testing.T) {
	const text = "a,b\n1.5,2\n2.5,3\n"
	a, b := "a:number", " b:number"
	m := &memo.Memo{}
	account(t, m, text, a, spec.Reading{})
	m.Kept.(kept).columns[0].values[0] = 99
	if got := account(t, m, text, a+b, spec.Reading{}); !strings.HasPrefix(got, "99|2 2.5|3") {
		t.Errorf("the kept column was not used: %s", got)
	}
	changed := strings.Replace(text, "2.5", "7.5", 1)
	if got := account(t, m, changed, a, spec.Reading{}); !strings.Contains(got, "has changed") {
		t.Errorf("a changed file gave %s", got)
	}
	if got := account(t, m, changed, a, spec.Reading{}); !strings.HasPrefix(got, "1.5 7.5") {
		t.Errorf("read once more, it gave %s", got)
	}
}

package table

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// account reads some columns, of a File unless it is nil, and writes down all that came of it.
func account(t *testing.T, f *File, text, columns string, how spec.Reading) string {
	src := Source{Role: "data", Name: "data", Reader: strings.NewReader(text), Size: int64(len(text))}
	table, err := f.Read(t.Context(), src, how, func([]string) ([]Request, error) { return wanted(columns), nil })
	if err != nil {
		return err.Error()
	}
	warnings, _ := json.Marshal(table.Warnings)
	return fmt.Sprint(show(table, table.Rows), table.Input, string(warnings))
}

// The expected value is a first reading. In these files, one column's cells bear on how another is read.
func TestALaterReadingIsLikeAFirst(t *testing.T) {
	plain := strings.Repeat("1;1;a;2001-02-03;2001-02-03\n", 3000) // longer than the sample
	files := []string{
		"a;b;c;d;e\n1.5;2;Male;2001-02-03;20010203\n2.5;NA;male;2002-03-04;20020304\n3;4;F;2003-04-05;20030405\n",
		"a;b;c;d;e\n" + plain + "1,234;2;x;01/02/2003;2001-02-03\n1;2,5;y;02/03/2004;13/02/2001\n",
		"a;b;c;d;e\n" + plain + "1.234;2;x;01/02/2003;2001-02-03\n1;2,5;y;02/03/2004;02/13/2001\n",
		"a;b;c;d;e\n" + plain + "7;2,5;1,5;2001-02-03;2001-02-03\n1.234;2;x;2001-02-03;2001-02-03\n",
	}
	for i, text := range files {
		checkRereading(t, fmt.Sprint("file ", i), text, "a:number", "b:inferred", "c:inferred", "c:id", "d:time", "e:time")
	}
	for _, name := range []string{"kidney.dta", "kidney.sav"} {
		checkRereading(t, name, saved(t, name), "id:id", "time:time", "status:category", "age:inferred")
	}
}

// checkRereading reads each pair of the columns in turn, and the first of them under each of two decimal marks, all of one File.
func checkRereading(t *testing.T, name, text string, columns ...string) {
	t.Helper()
	f := &File{}
	check := func(asked string, how spec.Reading) {
		if got, want := account(t, f, text, asked, how), account(t, nil, text, asked, how); got != want {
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

func TestAFileReadsOnlyWhatItLacksAndNoticesAChange(t *testing.T) {
	const text, dated = "a,b\n1.5,2\n2.5,3\n", "a,b\n13/02/2001,01/03/2002\n"
	for text, columns := range map[string]string{text: "a:number", dated: "a:time b:time"} {
		f := &File{}
		if first := account(t, f, text, columns, spec.Reading{}); account(t, f, "", columns, spec.Reading{}) != first {
			t.Errorf("%q was read again", text)
		}
	}
	f := &File{}
	account(t, f, text, "a:number", spec.Reading{})
	changed := strings.Replace(text, "2.5", "7.5", 1)
	if got := account(t, f, changed, "a:number b:number", spec.Reading{}); !strings.Contains(got, "has changed") {
		t.Errorf("a changed file gave %s", got)
	}
}

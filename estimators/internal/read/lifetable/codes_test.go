package lifetable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// stataOf writes a file of format 113. Its columns are bytes, and the first has labels for the codes 1, 2, ….
func stataOf(names, labels string, rows ...[]byte) string {
	fixed := func(text string, size int) string { return text + strings.Repeat("\x00", size-len(text)) }
	long := func(x int) string { return string([]byte{byte(x), 0, 0, 0}) }
	n := len(rows[0])
	out := "\x71\x02\x01\x00" + long(n)[:2] + long(len(rows)) + fixed("", 99) + strings.Repeat("\xfb", n)
	for name := range strings.FieldsSeq(names) {
		out += fixed(name, 33)
	}
	out += fixed("", 2*n+2+12*n) + fixed("set", 33*n) + fixed("", 81*n+5)
	for _, row := range rows {
		out += string(row)
	}
	var starts, codes, texts string
	for i, label := range strings.Fields(labels) {
		starts, codes, texts = starts+long(len(texts)), codes+long(i+1), texts+label+"\x00"
	}
	set := long(len(codes)/4) + long(len(texts)) + starts + codes + texts
	return out + long(len(set)) + fixed("set", 36) + set
}

// labelledTable has the rates 0.01 and 0.02 for the codes 1 and 2 of a column.
func labelledTable(t *testing.T, column, labels string, by ...string) *Table {
	t.Helper()
	text := stataOf(column+" age deaths exposure", labels, []byte{1, 0, 1, 100}, []byte{2, 0, 2, 100})
	got, err := ReadAll(t.Context(), []table.Source{{Role: "life_table", Reader: strings.NewReader(text)}}, spec.Reading{}, by)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestLevelsMatchByLabelOrElseByCode(t *testing.T) {
	for _, c := range []struct{ data, table, want string }{
		{"", "North South", "[0.01 0.02] 1"},
		{"North South", "", "[0.01 0.02] 1"},
		{"Nord Süd", "North South", "[0.01 0.02] 1"},
		{"North Sth", "North South", "[0.01 0.02] 1"},
		{"South North", "North South", "[0.02 0.01] 0"},
		{"South East", "North South", "[0.02] 0"}, // South shows that the codes disagree, so East has no rates
	} {
		src := table.Source{Role: "data", Reader: strings.NewReader(stataOf("region", c.data, []byte{1}, []byte{2}))}
		data, err := table.Read(t.Context(), src, spec.Reading{}, func([]string) ([]table.Request, error) {
			return []table.Request{{Name: "region", Content: spec.Categorical}}, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		var warnings report.Warnings
		var rates []float64
		lt := labelledTable(t, "region", c.table, "region")
		for _, value := range lt.Match(0, data.Column("", "region"), &warnings) {
			if s := lt.Surface(table.UnknownSex, []string{value}); s != nil {
				rates = append(rates, s[0].Rates[0])
			}
		}
		if got := fmt.Sprint(rates, len(warnings)); got != c.want {
			t.Errorf("%q in %q: got rates and warnings %s, want %s", c.data, c.table, got, c.want)
		}
	}
}

func TestSexesWithUnknownLabelsGoByTheirCodes(t *testing.T) {
	for labels, want := range map[string]string{
		"Hombre Mujer": "female: [0] [0.02] 1; male: [0] [0.01] 1; sex-coding",
		"Female Male":  "female: [0] [0.01] 1; male: [0] [0.02] 1",
	} {
		if got := describe(labelledTable(t, "sex", labels)); got != want {
			t.Errorf("%s: got %s, want %s", labels, got, want)
		}
	}
}

package table

import (
	"fmt"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestMatch(t *testing.T) {
	status := map[string]label{"Alive": {"1", "Alive"}, "Dead": {"2", "Dead"}}
	factor := map[string]label{"0": {"1", "0"}, "1": {"2", "1"}}
	for _, c := range []struct {
		name   string
		column Column
		values []spec.Value
		want   string
	}{
		{"spellings", Column{Levels: []string{"GN", "1", "x"}}, []spec.Value{" gn", "1.0", "y"}, "[true true false] [y]"},
		{"label", Column{Levels: []string{"Alive", "Dead"}, labels: status}, []spec.Value{"dead"}, "[false true] []"},
		{"code", Column{Levels: []string{"Alive", "Dead", "3"}, labels: status}, []spec.Value{"2", "3", "4"}, "[false true true] [4]"},
		{
			"labels in figures", Column{Levels: []string{"0", "1"}, labels: factor, numberLabels: true},
			[]spec.Value{"1", "2"}, "[false true] [2]",
		},
		{"genotypes", Column{Levels: []string{"AA", "Aa"}, cased: true}, []spec.Value{"Aa", "aa"}, "[false true] [aa]"},
	} {
		if got := fmt.Sprint(c.column.Match(c.values)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestIndexOfLevel(t *testing.T) {
	for value, want := range map[string]int{"aa": 2, "Aa": 1, "aA": -1, "other": 3, "1.0": 4, "b": -1} {
		if got := IndexOfLevel([]string{"AA", "Aa", "aa", "Other", "1"}, value); got != want {
			t.Errorf("%q is level %d, want %d", value, got, want)
		}
	}
}

package table

import (
	"fmt"
	"strings"
	"testing"
)

var decoders = map[string]func(*Column) (any, error){
	"sex":      func(c *Column) (any, error) { return Sexes(c) },
	"zygosity": func(c *Column) (any, error) { return Zygosities(c) },
	"event":    func(c *Column) (any, error) { return Truths(c) },
}

func TestCodings(t *testing.T) {
	for _, c := range []struct{ role, cells, keys, want, refusal, warning string }{
		{role: "sex", cells: "sex M woman U", want: "[male female ]"},
		{role: "sex", cells: "sex 2.0 1 0", want: "[female male ]", warning: "0 = unknown, 1 = male and 2 = female"},
		{role: "sex", cells: "sex 1 0", refusal: "read.sex"},
		{role: "sex", cells: "sex 1 0", keys: `"sex":{"0":"male","1":"F"}`, want: "[female male]"},
		{role: "sex", cells: "sex 1 2", keys: `"sex":{"1":"female"}`, refusal: `"2"`},
		{role: "sex", cells: "sex T F", refusal: `"T"`},
		{role: "sex", cells: "is_female 1 0", want: "[female male]"},
		{role: "zygosity", cells: "zyg mz DZ-OS UZ", want: "[MZ DZ ]"},
		{role: "zygosity", cells: "zyg 2 1", want: "[DZ MZ]"},
		{role: "zygosity", cells: "zyg 0 1", refusal: "read.zygosity"},
		{role: "zygosity", cells: "zyg 1 2 3", refusal: "read.zygosity"},
		{role: "zygosity", cells: "zyg 1 2 3", keys: `"zygosity":{"1":"MZ","2":"DZ","3":"dz"}`, want: "[MZ DZ DZ]"},
		{role: "zygosity", cells: "MZ FALSE TRUE", want: "[DZ MZ]"},
		{role: "event", cells: "dead 1.0 0", want: "[true false]"},
		{role: "event", cells: "dead Alive DEAD", want: "[false true]"},
		{role: "event", cells: "dead 1 2", refusal: `line 3`},
		{role: "event", cells: "dead 1 dead", refusal: `"dead"`},
	} {
		t.Run(c.cells, func(t *testing.T) {
			cells := strings.Fields(c.cells)
			got, err := read(t, strings.Join(cells, "\n"), cells[0]+":category", c.keys)
			if err != nil {
				t.Fatal(err)
			}
			meanings, err := decoders[c.role](got.columns[0])
			if c.refusal != "" {
				checkRefusal(t, err, c.refusal)
			} else if err != nil || fmt.Sprint(meanings) != c.want {
				t.Errorf("got %v, %v; want %s", meanings, err, c.want)
			}
			if warnings := fmt.Sprint(got.Warnings); c.refusal == "" &&
				(!strings.Contains(warnings, c.warning) || (c.warning == "") != (got.Warnings == nil)) {
				t.Errorf("warned %s, want %q", warnings, c.warning)
			}
		})
	}
	_, err := read(t, "sex\n1\n", "sex:category", `"sex":{"male":"1"}`)
	checkRefusal(t, err, "read.sex", `"female"`)
}

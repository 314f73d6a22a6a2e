// Package derive computes the columns of "derive" and the rows of "filter".
//
// It works in three stages. [Parse] reads the expressions. [Program.Plan] finds their names in the file's header, and
// asks for each input to be read as its use requires. Once the file is read, [Plan.Run] checks the types and computes.
package derive

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// MaxColumns is the limit on derived columns.
const MaxColumns = 100

// filterKey is the spec's key, and also the field and the name of the column that marks the rows to keep.
const filterKey = "filter"

// Options declares the two keys.
func Options() []spec.Option {
	return []spec.Option{
		{Key: "derive", Label: "Derived columns", Kind: spec.KindExpressions, Advanced: true,
			Help: "New columns, computed from each row, such as years = days / 365.25. They serve wherever a column does."},
		{Key: filterKey, Label: "Filter", Kind: spec.KindExpression, Advanced: true,
			Help: "Keeps the rows where this is true, such as age >= 40 and sex == 'F'."},
	}
}

// definition is a derived column, or the filter.
type definition struct {
	// field is "derive." and the name, or "filter".
	field, name, source string
	// root is nil where the expression has a fault.
	root  *expression.Node
	fault error
}

// Program holds a spec's expressions.
type Program struct {
	// columns are in the order of their names.
	columns []*definition
	// all also has the filter, if there is one.
	all []*definition
}

// Parse reads a spec's expressions, and refuses the first that has a fault.
func Parse(s spec.Spec) (*Program, error) {
	p, err := parseEach(s)
	if err != nil {
		return nil, err
	}
	for _, d := range p.all {
		if d.fault != nil {
			return nil, d.fault
		}
	}
	return p, nil
}

// parseEach leaves each fault with its expression.
func parseEach(s spec.Spec) (*Program, error) {
	if len(s.Derive) > MaxColumns {
		return nil, refuse.Field("too-large", "derive", `"derive" has %s columns, and the limit is %d.`, say.Whole(len(s.Derive)),
			MaxColumns)
	}
	p := &Program{}
	for _, name := range slices.Sorted(maps.Keys(s.Derive)) {
		if strings.TrimSpace(name) == "" {
			return nil, refuse.Field("bad-value", "derive",
				"a derived column has no name. Give it one, as in years = days / 365.25.")
		}
		p.columns = append(p.columns, define("derive."+name, name, s.Derive[name]))
	}
	p.all = slices.Clone(p.columns)
	if s.Filter != "" {
		p.all = append(p.all, define(filterKey, filterKey, s.Filter))
	}
	return p, nil
}

func define(field, name, source string) *definition {
	d := &definition{field: field, name: name, source: source}
	root, fault := expression.Parse(source)
	if fault != nil {
		d.fault = d.refuse("bad-expression", fault.At, "%s", fault.Message)
		return d
	}
	d.root = root
	return d
}

func (d *definition) isFilter() bool { return d.field == filterKey }

// title names the definition in a message.
func (d *definition) title() say.Message {
	if d.isFilter() {
		return say.Text(`"filter"`)
	}
	return say.Text("the derived column %.80q", say.Name(d.name))
}

// place names a place in the expression, and quotes what follows it.
func (d *definition) place(at int) say.Message {
	const shown = 24
	source := []rune(d.source)
	if at >= len(source) {
		return say.Text("%s, at its end", d.title())
	}
	ahead := string(source[at:min(at+shown, len(source))])
	if at+shown < len(source) {
		ahead += "…"
	}
	return say.Text("%s, at character %s (%q)", d.title(), say.Given(float64(at+1)), say.Setting(ahead))
}

func (d *definition) refuse(code string, at int, format string, args ...any) *result.Refusal {
	return refuse.Field(code, d.field, "in %s: %s", d.place(at), say.Text(format, args...))
}

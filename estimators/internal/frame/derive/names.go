package derive

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// scope says what the names in expressions stand for.
type scope struct {
	columns []*definition
	// names are those of the derived columns, and then the file's.
	names []string
	// found has the place in names of each name that has been checked.
	found   map[string]int
	checked map[*definition]bool
}

func newScope(columns []*definition, header []string) *scope {
	s := &scope{columns: columns, found: map[string]int{}, checked: map[*definition]bool{}}
	for _, d := range columns {
		s.names = append(s.names, d.name)
	}
	s.names = append(s.names, header...)
	return s
}

func (s *scope) header() []string { return s.names[len(s.columns):] }

// derived gives the derived column that a checked name stands for, or nil for one of the file's.
func (s *scope) derived(name string) *definition {
	if at := s.found[name]; at < len(s.columns) {
		return s.columns[at]
	}
	return nil
}

// check finds every name that a definition needs, through other definitions too. waiting are those that need this one.
func (s *scope) check(d *definition, waiting []*definition) error {
	switch {
	case d.fault != nil || s.checked[d]:
		return d.fault
	case slices.Contains(waiting, d):
		return cycle(waiting[slices.Index(waiting, d):])
	case !d.isFilter() && slices.Contains(s.header(), strings.TrimSpace(d.name)):
		return refuse.Column("repeated-column", d.field, d.name,
			"the file already has a column %.80q. Give the derived column another name.", say.Setting(d.name))
	}
	for _, node := range d.root.Columns() {
		if err := s.find(d, node); err != nil {
			return err
		}
		if needed := s.derived(node.Name); needed != nil {
			if err := s.check(needed, append(waiting, d)); err != nil {
				return err
			}
		}
	}
	s.checked[d] = true
	return nil
}

func (s *scope) find(d *definition, node *expression.Node) error {
	if _, known := s.found[node.Name]; known {
		return nil
	}
	places := table.Find(s.names, node.Name)
	if len(places) == 1 {
		s.found[node.Name] = places[0]
		return nil
	}
	refusal := d.refuse("unknown-column", node.At, "there is no column %.80q. %s", say.Name(node.Name), s.advice(node.Name))
	if len(places) > 1 {
		refusal = d.refuse("repeated-column", node.At, "%s", s.ambiguity(node.Name, places))
	}
	refusal.Column = &node.Name
	return refusal
}

func (s *scope) advice(name string) say.Message {
	if strings.EqualFold(name, "true") || strings.EqualFold(name, "false") {
		return say.Text("Write 1 for true and 0 for false. A column that says yes or no is a test by itself.")
	}
	named := slices.DeleteFunc(slices.Clone(s.names), func(name string) bool { return name == "" })
	if _, near := words.Nearest(name, named); near {
		return say.Suggest(say.Name, name, named)
	}
	return say.Text("If it is text, put it in 'quotes'. The columns are %s.", say.Quoted(say.Name, named, 24))
}

func (s *scope) ambiguity(name string, places []int) say.Message {
	return say.Text("%.80q could be the column %.80q or the column %.80q. Spell it exactly, or rename one.",
		say.Name(name), say.Name(s.names[places[0]]), say.Name(s.names[places[1]]))
}

func cycle(loop []*definition) error {
	first := loop[0]
	if len(loop) == 1 {
		return refuse.Field("circular-columns", first.field, "%s needs itself. Compute it from other columns.", first.title())
	}
	var needed []say.Message
	for _, d := range slices.Concat(loop[1:], loop[:1]) {
		needed = append(needed, say.Text("%.80q", say.Name(d.name)))
	}
	return refuse.Field("circular-columns", first.field, "%s needs %s. Compute one of them from other columns.",
		first.title(), say.Join(", which needs ", needed...))
}

// Sources lists a column and all that it is derived from. The spec's expressions have been checked.
func Sources(s spec.Spec, column string) []string {
	derived := slices.Sorted(maps.Keys(s.Derive))
	sources := []string{column}
	for k := 0; k < len(sources); k++ {
		found := table.Find(derived, sources[k])
		if found == nil {
			continue
		}
		root, _ := expression.Parse(s.Derive[derived[found[0]]])
		for _, node := range root.Columns() {
			if !slices.Contains(sources, node.Name) {
				sources = append(sources, node.Name)
			}
		}
	}
	return sources
}

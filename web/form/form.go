// Package form is the form that makes a spec. It is built from a model's declaration.
// What it is told of the data it keeps for every model, also while the present one has no use for it.
package form

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

// Form is a spec being edited.
type Form struct {
	Model spec.Declaration
	// Preview is the start of the data, or nil.
	Preview *result.Preview
	// EventValues are those of the event column in the whole file, or nil where they are not known.
	EventValues []string
	// Trial has the first results of the derived columns and the filter.
	Trial Trial
	// Problem is the last refusal. It stands next to its field until that is edited.
	Problem *result.Refusal

	tree options.Tree
	// unread holds typed text that is no value, by control, until it is mended.
	unread map[string]unread
	// guessed marks the keys that were guessed, and settled those that never are, since the user set or emptied them.
	guessed, settled map[string]bool
	// used marks the keys that have had a value. Their controls are not folded away.
	used map[string]bool
}

type unread struct {
	text    string
	refusal *result.Refusal
}

// New starts a form from a spec of that model.
func New(model spec.Declaration, s spec.Spec) *Form {
	s.Kinfrail, s.Model = spec.Version, model.Name
	f := &Form{
		Model: model, tree: convert[options.Tree](s), unread: map[string]unread{},
		guessed: map[string]bool{}, settled: map[string]bool{}, used: map[string]bool{},
	}
	for _, key := range keysOf(model) {
		f.used[key] = f.tree.Get(key) != nil
	}
	f.preferPropagation(s)
	return f
}

// Spec gives what the form shows. Options that the other choices hide are left out.
func (f *Form) Spec() (spec.Spec, error) {
	tree := f.effective()
	for _, o := range f.Model.Options {
		for control, u := range f.unread {
			if strings.Split(control, "/")[0] == o.Key && f.applies(tree, o) {
				return spec.Spec{}, u.refusal
			}
		}
	}
	return tree.Spec()
}

// effective is the tree without the keys that the model lacks, or that have no effect. Removing one may take away another's.
func (f *Form) effective() options.Tree {
	tree := convert[options.Tree](spec.Spec{Kinfrail: spec.Version, Model: f.Model.Name})
	for _, key := range keysOf(f.Model) {
		tree.Set(key, f.tree.Get(key))
	}
	for changed := true; changed; {
		changed = false
		for _, o := range f.Model.Options {
			if o.Kind == spec.KindAction || !f.applies(tree, o) {
				changed = changed || tree.Get(o.Key) != nil
				tree.Set(o.Key, nil)
			}
		}
	}
	return tree
}

// Actions are the model's further buttons that have an effect now.
func (f *Form) Actions() []spec.Option {
	return f.options(func(o spec.Option) bool { return o.Kind == spec.KindAction })
}

func (f *Form) options(wanted func(spec.Option) bool) []spec.Option {
	tree := f.effective()
	return slices.DeleteFunc(slices.Clone(f.Model.Options), func(o spec.Option) bool { return !wanted(o) || !f.applies(tree, o) })
}

// IsReading says whether a key is about how files are read.
func IsReading(key string) bool { return strings.HasPrefix(key, "read") }

// Switch changes the model. It keeps what describes the data, and the covariates.
func (f *Form) Switch(model spec.Declaration) {
	if model.Name == f.Model.Name {
		return
	}
	for _, key := range append(keysOf(f.Model), keysOf(anyModel())...) {
		if !describesData(key) && !f.carriesOver(key, model) {
			f.tree.Set(key, nil)
			delete(f.guessed, key)
			delete(f.settled, key)
		}
	}
	f.Model, f.Problem = model, nil
	clear(f.unread)
	list := f.covariateList()
	for i := range list {
		list[i].Effect = ""
		if !f.takesTerms() {
			list[i].Spline = 0
		}
	}
	list = slices.DeleteFunc(list, func(c spec.Covariate) bool { return c.Interaction != nil && !f.takesTerms() })
	f.store(covariatesKey, list, len(list))
	f.preferPropagation(spec.Spec{})
}

// carriesOver says whether a key that is not about the data keeps its value in another model.
func (f *Form) carriesOver(key string, model spec.Declaration) bool {
	if key == "truncation" {
		o, _ := options.Find(model, key)
		return slices.Contains(options.Values(o.Choices), f.text(key))
	}
	return key == covariatesKey || key == "level" || key == "simulated"
}

// Has says whether a role has a column.
func (f *Form) Has(role string) bool { return f.Column(role) != "" }

// Column gives the column of a role, or "".
func (f *Form) Column(role string) string { return f.text(roleKey(role)) }

// IsSet says whether a key has a value.
func (f *Form) IsSet(key string) bool { return f.tree.Get(key) != nil }

// convert gives a value in another type with the same JSON, or the zero value.
func convert[T any](value any) T {
	converted, _ := options.Convert[T](value) // a value of another shape counts as none
	return converted
}

// store sets a key to a list or an object of that length, or removes it if it is empty.
func (f *Form) store(key string, value any, length int) {
	if length == 0 {
		value = nil
	}
	f.tree.Set(key, convert[any](value))
}

func (f *Form) text(key string) string {
	return options.ToText(spec.Option{}, f.tree.Get(key))
}

// column finds a column as the reader does, whatever its letter case.
func (f *Form) column(name string) (result.PreviewColumn, bool) {
	columns := f.columns()
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		if i := slices.IndexFunc(columns, func(c result.PreviewColumn) bool { return same(c.Name, name) }); i >= 0 {
			return columns[i], true
		}
	}
	return result.PreviewColumn{}, false
}

// Uses says what each column is used for, by its name.
func (f *Form) Uses() map[string][]string {
	uses := map[string][]string{}
	add := func(name, use string) {
		if c, ok := f.column(name); ok && name != "" {
			uses[c.Name] = append(uses[c.Name], use)
		}
	}
	for _, r := range f.Model.Roles {
		add(f.Column(r.Name), r.Label)
	}
	s, _ := f.effective().Spec() // a spec that is refused uses no more
	for _, c := range s.Covariates {
		add(c.Column, "Covariate")
		for _, name := range c.Interaction {
			if column, _ := f.column(name); uses[column.Name] == nil {
				add(name, "Interaction")
			}
		}
	}
	for _, level := range s.Levels {
		add(level.Cluster, "Level")
	}
	for _, name := range s.Shared {
		add(name, "Shared effect")
	}
	return uses
}

// Fits says whether every role that is set, and every covariate, names a column of the data.
func (f *Form) Fits() bool {
	names := slices.Collect(maps.Values(convert[map[string]string](f.tree.Get("columns"))))
	for _, c := range f.covariateList() {
		names = append(names, c.Column)
	}
	return !slices.ContainsFunc(names, func(name string) bool {
		_, found := f.column(name)
		return name != "" && !found
	})
}

// ReadingSpec gives the keys that say how the data are read, whatever the model, and whatever else may be wrong with the form.
func (f *Form) ReadingSpec() spec.Spec {
	return spec.Spec{Model: f.Model.Name, Read: convert[spec.Reading](f.tree.Get("read"))}
}

// readingKey is the key whose object says how the file of a role is read.
func readingKey(role string) string { return strings.TrimSuffix("read_"+role, "_data") }

// ForgetReading drops what was set about reading a file, which must not be applied to another.
func (f *Form) ForgetReading(role string) {
	f.tree.Set(readingKey(role), nil)
	maps.DeleteFunc(f.unread, func(control string, _ unread) bool { return concerns(control, readingKey(role)) })
}

// Restart forgets all but the model and how the data are read.
func (f *Form) Restart() {
	next := New(f.Model, f.ReadingSpec())
	next.Preview = f.Preview
	*f = *next
}

// SetFixed says which parameters are held at given values.
func (f *Form) SetFixed(fixed map[string]float64) { f.store("fixed", fixed, len(fixed)) }

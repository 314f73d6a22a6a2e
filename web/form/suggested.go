package form

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

// Known gives all that the form says of the data, with no model, for the library to suggest the rest.
// A role that the user has emptied is there, with no column.
func (f *Form) Known() spec.Spec {
	tree := options.Tree{}
	for _, key := range keysOf(anyModel()) {
		ofAnotherFile := IsReading(key) && !concerns(key, "read")
		if describesData(key) && !ofAnotherFile {
			tree.Set(key, f.tree.Get(key))
		}
		if IsRole(key) && describesData(key) && f.settled[key] && f.tree.Get(key) == nil {
			tree.Set(key, "")
		}
	}
	s, _ := tree.Spec() // every value was checked as it was set
	return s
}

// Adopt takes what a suggestion says of the data, where the user has said nothing.
func (f *Form) Adopt(s spec.Spec) {
	suggested := convert[options.Tree](s)
	for _, key := range keysOf(anyModel()) {
		value := suggested.Get(key)
		switch _, isObject := value.(map[string]any); {
		case value == nil || value == "" || !describesData(key):
		case isObject && f.tree.Get(key) != nil:
			f.tree.Set(key, merged(value, f.tree.Get(key)))
		default:
			f.guess(key, value)
		}
	}
}

// Guess gives an empty role a column, and marks it as guessed. It never overrules the user.
func (f *Form) Guess(role, column string) {
	if column != "" {
		f.guess(roleKey(role), column)
	}
}

func (f *Form) guess(key string, value any) {
	if f.tree.Get(key) == nil && !f.settled[key] {
		f.tree.Set(key, value)
		f.guessed[key], f.used[key] = true, true
	}
}

// WithdrawGuesses empties all that was guessed, so that it can be guessed afresh.
func (f *Form) WithdrawGuesses() {
	for key := range f.guessed {
		f.tree.Set(key, nil)
	}
	clear(f.guessed)
}

// RuleOut takes back the guesses of some roles for good.
func (f *Form) RuleOut(roles ...string) {
	for _, role := range roles {
		f.withdraw(roleKey(role))
		f.settled[roleKey(role)] = true
	}
}

func (f *Form) withdraw(key string) {
	if f.guessed[key] {
		f.tree.Set(key, nil)
		delete(f.guessed, key)
	}
}

// Replaced holds, by key, the values that an answer took the place of. A guess counts as none.
type Replaced map[string]any

// Answer sets the keys of an answer to a question about the file.
func (f *Form) Answer(change spec.Spec) Replaced {
	answer, replaced := convert[options.Tree](change), Replaced{}
	for _, key := range keysOf(anyModel()) {
		value, before := answer.Get(key), f.tree.Get(key)
		if value == nil {
			continue
		}
		f.withdraw(key)
		replaced[key] = f.tree.Get(key)
		if value == "" {
			value = nil
		}
		f.tree.Set(key, merged(before, value))
		f.settled[key], f.used[key] = true, f.used[key] || value != nil
	}
	f.Problem = nil
	return replaced
}

// TakeBack undoes an answer.
func (f *Form) TakeBack(replaced Replaced) {
	for key, value := range replaced {
		f.tree.Set(key, value)
		f.settled[key] = value != nil
	}
	f.Problem = nil
}

// ChangesReading says whether an answer was about how the file is read.
func (r Replaced) ChangesReading() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(r)), IsReading)
}

// merged lays one object over another, in a copy. Any other value replaces what is under it.
func merged(under, over any) any {
	below, wasObject := under.(map[string]any)
	above, isObject := over.(map[string]any)
	if !wasObject || !isObject {
		return over
	}
	both := maps.Clone(below)
	maps.Copy(both, above)
	return both
}

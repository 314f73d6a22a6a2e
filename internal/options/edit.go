// Package options reads, sets and checks the keys of a spec by its model's
// declaration. The flags, the form and the validation share it.
package options

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/strictjson"
)

// Tree is a spec as plain JSON values. Numbers are json.Number.
type Tree map[string]any

// TreeOf gives the keys that the spec sets.
func TreeOf(s spec.Spec) (Tree, error) {
	t, err := Convert[Tree](s)
	if err != nil {
		return nil, refuse.Field("bad-value", "spec", "the spec holds a number that is not finite.")
	}
	return t, nil
}

// Convert gives a value in another type with the same JSON. A number whose type is open becomes a json.Number.
func Convert[T any](value any) (converted T, err error) {
	data, err := json.Marshal(value)
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		err = decoder.Decode(&converted)
	}
	return converted, err
}

// Spec gives the spec that the tree describes.
func (t Tree) Spec() (spec.Spec, error) {
	var s spec.Spec
	data, err := json.Marshal(t)
	if err != nil {
		return s, refuse.Field("bad-value", "spec", "the spec holds a number that is not finite.")
	}
	err = strictjson.Decode(data, "spec", &s)
	return s, err
}

// Get gives the value of a key such as "illness.baseline", or nil.
func (t Tree) Get(key string) any {
	group, rest, nested := strings.Cut(key, ".")
	if !nested {
		return t[key]
	}
	inner, _ := t[group].(map[string]any)
	return Tree(inner).Get(rest)
}

// Set gives a key a value. A nil value removes the key.
func (t Tree) Set(key string, value any) {
	group, rest, nested := strings.Cut(key, ".")
	switch {
	case nested:
		inner, ok := t[group].(map[string]any)
		if !ok {
			inner = map[string]any{}
		}
		Tree(inner).Set(rest, value)
		t[group] = inner
		if len(inner) == 0 {
			delete(t, group)
		}
	case value == nil:
		delete(t, key)
	default:
		t[key] = value
	}
}

// Unmet gives the first condition that keeps an option from having an effect, or nil.
func (t Tree) Unmet(d spec.Declaration, o spec.Option) *spec.Condition {
	for _, c := range o.When {
		value := t.Get(c.Key)
		if other, ok := Find(d, c.Key); ok && value == nil && other.Default != "" && t.Unmet(d, other) == nil {
			value = other.Default
		}
		holds := value != nil && (len(c.Values) == 0 || slices.Contains(c.Values, fmt.Sprint(value)))
		if holds == c.Not {
			return &c
		}
	}
	return nil
}

// Find gives the declared option of that key.
func Find(d spec.Declaration, key string) (spec.Option, bool) {
	i := slices.IndexFunc(d.Options, func(o spec.Option) bool { return o.Key == key })
	if i < 0 {
		return spec.Option{}, false
	}
	return d.Options[i], true
}

// Takes says whether a model has an option.
func Takes(d spec.Declaration, key string) bool {
	_, found := Find(d, key)
	return found
}

// Model gives the declaration of that name. For an unknown model it gives one with only the name.
func Model(models []spec.Declaration, name string) (spec.Declaration, bool) {
	i := slices.IndexFunc(models, func(d spec.Declaration) bool { return d.Name == name })
	if i < 0 {
		return spec.Declaration{Name: name, Title: name}, false
	}
	return models[i], true
}

// Values lists the values of some choices.
func Values(choices []spec.Choice) (values []string) {
	for _, c := range choices {
		values = append(values, c.Value)
	}
	return values
}

// Union declares each role and option that some model has, in the words of the first that has it.
func Union(models []spec.Declaration) (all spec.Declaration) {
	for _, d := range models {
		for _, r := range d.Roles {
			if !slices.ContainsFunc(all.Roles, func(have spec.Role) bool { return have.Name == r.Name }) {
				all.Roles = append(all.Roles, r)
			}
		}
		for _, o := range d.Options {
			if !slices.ContainsFunc(all.Options, func(have spec.Option) bool { return have.Key == o.Key }) {
				all.Options = append(all.Options, o)
			}
		}
	}
	return all
}

package options

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Adds says whether a second value of a kind adds to the first. That holds for all but the kinds that are one value.
func Adds(k spec.Kind) bool {
	single := []spec.Kind{spec.KindChoice, spec.KindNumber, spec.KindInteger, spec.KindFlag, spec.KindAction, spec.KindText,
		spec.KindColumn}
	return !slices.Contains(single, k)
}

// FromTexts reads the values of a repeated flag, as [FromText] does, and adds them up. An empty one removes those before it.
func FromTexts(o spec.Option, texts []string) (any, error) {
	var sum any
	for _, text := range texts {
		value, err := FromText(o, text)
		if err == nil && sum != nil && value != nil {
			value, err = add(o, sum, value)
		}
		if err != nil {
			return nil, err
		}
		sum = value
	}
	return sum, nil
}

func add(o spec.Option, first, second any) (any, error) {
	if o.Kind == spec.KindExpression {
		return fmt.Sprintf("(%v) and (%v)", first, second), nil
	}
	if o.Kind == spec.KindMatching { // a list of names stands for an object
		first, second = matching(first), matching(second)
	}
	switch a := first.(type) {
	case []any:
		if b, ok := second.([]any); ok {
			return addLists(o, a, b), nil
		}
	case map[string]any:
		if b, ok := second.(map[string]any); ok {
			return addObjects(o, a, b)
		}
	}
	return nil, refuse.Field("bad-value", o.Key, "%q is given more than once, in forms that cannot be joined. Write each as %s.",
		say.Key(o.Key), say.Name(Syntax(o.Kind)))
}

func matching(value any) any {
	names, isList := value.([]any)
	if !isList {
		return value
	}
	object := map[string]any{}
	for _, name := range names {
		object[fmt.Sprint(name)] = name
	}
	return object
}

// addLists leaves out an item that is there already, unless it is a level of frailty, whose place gives it its meaning.
func addLists(o spec.Option, a, b []any) []any {
	for _, item := range b {
		if o.Kind == spec.KindLevels || !slices.ContainsFunc(a, func(have any) bool { return reflect.DeepEqual(have, item) }) {
			a = append(a, item)
		}
	}
	return a
}

func addObjects(o spec.Option, a, b map[string]any) (any, error) {
	for _, name := range slices.Sorted(maps.Keys(b)) {
		have, hasList := a[name].([]any)
		more, givesList := b[name].([]any)
		switch {
		case hasList && givesList:
			a[name] = addLists(o, have, more)
		case a[name] != nil && !reflect.DeepEqual(a[name], b[name]):
			return nil, givenTwice(o, name)
		default:
			a[name] = b[name]
		}
	}
	return a, nil
}

func givenTwice(o spec.Option, name string) error {
	return refuse.Field("bad-value", o.Key, "%q gives %.80q twice. Keep one.", say.Key(o.Key), say.Name(name))
}

package form

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
)

// Action is the action of every control of the form.
const Action = "edit"

// Edit applies what a control sent. part is empty for a whole value. In a list
// it is a verb, and then the item after a slash: "reference/2".
// It gives the id of the control that the user fills in next, or "".
func (f *Form) Edit(key, part, value string) (next string) {
	if f.Problem != nil && (concerns(f.Problem.Field, key) || f.problemField() == key) {
		f.Problem = nil
	}
	o, declared := options.Find(f.Model, key)
	if !declared {
		o, declared = options.Find(anyModel(), key)
	}
	if !declared {
		o = spec.Option{Key: key, Kind: spec.KindText} // a role
		f.leaveColumn(key, value)
	}
	defer f.settle(key)
	verb, item, _ := strings.Cut(part, "/")
	switch {
	case part == "":
		if parsed, ok := f.parse(key, o, value); ok {
			f.tree.Set(key, parsed)
		}
	case key == eventsKey && verb == "means":
		f.setMeaning(item, value)
	case o.Kind == spec.KindCovariates:
		f.editCovariates(o, verb, item, value)
	case o.Kind == spec.KindExpressions:
		return f.editDerived(o, verb, item, value)
	case o.Kind == spec.KindLevels:
		f.editLevels(o, verb, item, value)
	case o.Kind == spec.KindFilter:
		f.editFilter(o, verb, item, value)
	default:
		list := editValues(convert[[]spec.Value](f.tree.Get(key)), verb, item, value)
		f.store(key, list, len(list))
	}
	return ""
}

// settle records that the user has set or emptied a key.
func (f *Form) settle(key string) {
	delete(f.guessed, key)
	f.settled[key] = true
	f.used[key] = f.used[key] || f.IsSet(key)
}

// leaveColumn forgets what was said of the column that a role had, as it gets another.
func (f *Form) leaveColumn(key, next string) {
	if f.text(key) == next || !f.IsSet(key) {
		return
	}
	role := strings.TrimPrefix(key, "columns.")
	said := []string{"units." + role}
	if role == "event" {
		said, f.EventValues = []string{eventsKey, competingKey, emptyKey}, nil
	}
	for _, key := range said {
		f.tree.Set(key, nil)
		delete(f.guessed, key)
		delete(f.settled, key)
	}
}

func concerns(field, key string) bool { return field == key || strings.HasPrefix(field, key+".") }

// parse reads typed text, and keeps text that is no value for its control to show.
func (f *Form) parse(control string, o spec.Option, text string) (any, bool) {
	delete(f.unread, control)
	value, err := options.FromText(o, text)
	if err == nil { // JSON may be typed, of any shape
		trial := options.Tree{}
		if key, item, inList := strings.Cut(control, "/"); inList {
			trial.Set(key, []any{map[string]any{"column": item, o.Key: value}})
		} else {
			trial.Set(key, value)
		}
		_, err = trial.Spec()
	}
	var refusal *result.Refusal
	if errors.As(err, &refusal) {
		refusal.Field, _, _ = strings.Cut(control, "/")
		f.unread[control] = unread{text, refusal}
	}
	return value, err == nil
}

// levels are those set, or else the default ones, which the form shows.
func (f *Form) levels(o spec.Option) []spec.Level {
	value := f.tree.Get(o.Key)
	if value == nil {
		value, _ = options.FromText(o, o.Default) // a declared default is valid
	}
	return convert[[]spec.Level](value)
}

func (f *Form) editLevels(o spec.Option, verb, item, value string) {
	list := f.levels(o)
	i, err := strconv.Atoi(item)
	switch {
	case verb == "add":
		list = append(list, spec.Level{Frailty: o.Choices[0].Value})
	case err != nil || i < 0 || i >= len(list):
	case verb == "remove":
		list = slices.Delete(list, i, i+1)
	case verb == "frailty":
		list[i].Frailty = value
	case verb == "cluster":
		list[i].Cluster = value
	}
	f.store(o.Key, list, len(list))
}

// editFilter takes items as the column's place in sort order, then a slash and a value.
func (f *Form) editFilter(o spec.Option, verb, item, value string) {
	filter := map[string][]spec.Value{}
	maps.Copy(filter, convert[map[string][]spec.Value](f.tree.Get(o.Key)))
	columns := slices.Sorted(maps.Keys(filter))
	place, item, _ := strings.Cut(item, "/")
	i, err := strconv.Atoi(place)
	switch {
	case verb == "column" && value != "":
		filter[value] = []spec.Value{}
	case err != nil || i < 0 || i >= len(columns):
	case verb == "drop":
		delete(filter, columns[i])
	default:
		filter[columns[i]] = editValues(filter[columns[i]], verb, item, value)
	}
	f.store(o.Key, filter, len(filter))
}

// editValues adds the value, removes the item, or ticks the item as the value says.
func editValues(list []spec.Value, verb, item, value string) []spec.Value {
	if verb == "add" {
		item = value
	}
	list = slices.DeleteFunc(list, func(v spec.Value) bool { return string(v) == item })
	if (verb == "add" && strings.TrimSpace(item) != "") || (verb == "tick" && value == "true") {
		list = append(list, spec.Value(item))
	}
	return list
}

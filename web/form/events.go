package form

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/web/ui"
)

// One control sets both of these keys, and has the id of the first.
const (
	eventsKey    = "event_values"
	emptyKey     = "empty_event"
	competingKey = "competing_values"
)

// censored is the meaning of a value that neither key lists.
const censored = "censored"

func (f *Form) values(key string) []spec.Value { return convert[[]spec.Value](f.tree.Get(key)) }

// sameValue compares as the reader does: letter case is ignored, and 1.0 is 1.
func sameValue(a, b string) bool {
	x, isNumber := numberIn(a)
	y, alsoNumber := numberIn(b)
	return strings.EqualFold(a, b) || (isNumber && alsoNumber && x == y)
}

// eventValues lists the values that the event column is known to hold, and those that the spec names.
func (f *Form) eventValues() []string {
	column, _ := f.column(f.Column("event"))
	all := slices.Concat(column.Values, f.EventValues)
	for _, v := range append(f.values(eventsKey), f.values(competingKey)...) {
		all = append(all, string(v))
	}
	var distinct []string
	for _, v := range all {
		if !slices.ContainsFunc(distinct, func(seen string) bool { return sameValue(seen, v) }) {
			distinct = append(distinct, v)
		}
	}
	slices.Sort(distinct)
	return distinct
}

// meaningOf gives the key that lists a value, or [censored]. It is "" where the usual codings decide.
func (f *Form) meaningOf(value string) string {
	for _, key := range []string{eventsKey, competingKey} {
		if slices.ContainsFunc(f.values(key), func(v spec.Value) bool { return sameValue(string(v), value) }) {
			return key
		}
	}
	if f.tree.Get(eventsKey) == nil {
		return ""
	}
	return censored
}

// setMeaning moves a value to the key that meaning names.
func (f *Form) setMeaning(value, meaning string) {
	all := f.eventValues()
	if f.tree.Get(eventsKey) == nil && meaning == censored && len(all) == 2 { // then the other is the event
		value, meaning = all[1-max(0, slices.Index(all, value))], eventsKey
	}
	for _, key := range []string{eventsKey, competingKey} {
		list := slices.DeleteFunc(f.values(key), func(v spec.Value) bool { return sameValue(string(v), value) })
		if key == meaning {
			list = append(list, spec.Value(value))
		}
		f.store(key, list, len(list))
		f.settle(key)
	}
}

// eventCoding is folded away where the column has two values, and the usual codings may do.
func (f *Form) eventCoding() g.Node {
	if !f.Has("event") {
		return nil
	}
	if len(f.eventValues()) > 2 || f.used[eventsKey] {
		return f.codingTable()
	}
	return ui.Fold("coding", "Say which value is the event", f.codingTable())
}

func (f *Form) codingTable() g.Node {
	meanings := []spec.Choice{{Value: eventsKey, Label: "The event"}, {Value: censored, Label: "Censored"}}
	help := ""
	if !f.IsSet(eventsKey) {
		help = "With none chosen, the codings 0/1, true/false, yes/no and alive/dead are read as usual."
	}
	if f.Takes(competingKey) {
		meanings = slices.Insert(meanings, 1, spec.Choice{Value: competingKey, Label: "Another cause"})
		if len(f.eventValues()) > 2 {
			help = "Another cause ends follow-up and rules the event out, as death does before a disease. Risks then allow for it."
		}
	}
	var rows g.Group
	for i, value := range f.eventValues() {
		cells := g.Map(meanings, func(m spec.Choice) g.Node {
			return h.Td(h.Label(h.Input(h.Type("radio"), h.Name("meaning-"+strconv.Itoa(i)), h.Value(m.Value), h.AutoComplete("off"),
				g.If(f.meaningOf(value) == m.Value, h.Checked()), h.Aria("label", value+": "+m.Label),
				ui.On(Action, eventsKey, "means/"+value))))
		})
		rows = append(rows, h.Tr(h.Th(h.Scope("row"), g.Textf("%.60s", present.Plain(value))), cells))
	}
	heads := g.Map(meanings, func(m spec.Choice) g.Node { return h.Th(h.Scope("col"), g.Text(m.Label)) })
	// The preview sees only the start of a file, so a rare value may have to be typed.
	adder := ui.Input("", "a value that is not listed", h.Aria("label", "Add a value that means the event"),
		h.Data("clear", "true"), ui.On(Action, eventsKey, "add"))
	return f.Field(eventsKey, "What each value of the event column means", help).Group(
		h.Table(h.Class("coding"), h.THead(h.Tr(h.Th(h.Scope("col"), g.Text("Value")), heads)), h.TBody(rows)),
		g.If(f.EventValues == nil, adder))
}

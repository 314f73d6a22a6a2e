package form

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/ui"
)

// adder offers the columns that a list does not have yet.
func (f *Form) adder(o spec.Option, verb string, used []string) g.Node {
	return ui.Menu(ui.Choices("Add a column…", f.columnsBut(used)...),
		h.ID(ID(o.Key)+"-add"), h.Aria("label", o.Label+": add a column"), ui.On(Action, o.Key, verb))
}

func (f *Form) columnList(o spec.Option) g.Node {
	used := convert[[]string](f.tree.Get(o.Key))
	return g.Group{
		g.Map(used, func(name string) g.Node { return ui.Item(name, ui.On(Action, o.Key, "remove/"+name)) }),
		f.adder(o, "add", used),
	}
}

func (f *Form) levelList(o spec.Option) g.Node {
	var items g.Group
	for i, level := range f.levels(o) {
		on := func(verb string) g.Node { return ui.On(Action, o.Key, verb+"/"+strconv.Itoa(i)) }
		name := fmt.Sprint("Level ", i+1)
		if i == 0 {
			name += " (bottom)"
		}
		items = append(items, ui.Item(name, on("remove"),
			ui.Labelled("Frailty", ui.Select(o.Choices, level.Frailty, on("frailty"))),
			ui.Labelled("Shared by", f.columnSelect("One person", level.Cluster, on("cluster")))))
	}
	return g.Group{items, ui.Button("", "Add a level", h.ID(ID(o.Key)+"-add"), ui.On(Action, o.Key, "add"))}
}

func (f *Form) filter(o spec.Option) g.Node {
	filter := convert[map[string][]spec.Value](f.tree.Get(o.Key))
	used := slices.Sorted(maps.Keys(filter))
	var items g.Group
	for i, name := range used {
		column, _ := f.column(name)
		place := strconv.Itoa(i) + "/"
		items = append(items, ui.Item(name, ui.On(Action, o.Key, "drop/"+place), valueList(o.Key, place, column.Values, filter[name])))
	}
	return g.Group{items, f.adder(o, "column", used)}
}

// valueList ticks values. The preview sees only the start of a file, so another value can be typed.
func valueList(key, place string, seen []string, chosen []spec.Value) g.Node {
	values := slices.Clone(seen)
	for _, v := range chosen {
		if !slices.Contains(values, string(v)) {
			values = append(values, string(v))
		}
	}
	return h.Div(h.Class("values"),
		g.Map(values, func(v string) g.Node {
			return ui.Check(v, slices.Contains(chosen, spec.Value(v)), ui.On(Action, key, "tick/"+place+v))
		}),
		ui.Input("", "another value", h.Aria("label", "Add another value"), h.Data("clear", "true"), ui.On(Action, key, "add/"+place)))
}

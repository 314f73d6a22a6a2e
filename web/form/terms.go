package form

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/web/ui"
)

// usualSpline is the degrees of freedom that a spline starts with.
const usualSpline = 4

const covariatesKey = "covariates"

func (f *Form) covariateList() []spec.Covariate {
	return convert[[]spec.Covariate](f.tree.Get(covariatesKey))
}

// takesTerms says whether the model has splines and interactions. One that takes covariates and has no
// coefficient to fix only summarises them.
func (f *Form) takesTerms() bool { return f.Takes("fixed") || !f.Takes(covariatesKey) }

// editCovariates takes as its item a column's name, or the [interactionKey] of an interaction.
func (f *Form) editCovariates(o spec.Option, verb, item, value string) {
	list := convert[[]spec.Covariate](f.tree.Get(o.Key))
	if verb == "tick" {
		verb = "remove"
		if value == "true" {
			verb, value = "add", item
		}
	}
	verb, ofInteraction := strings.CutSuffix(verb, "-interaction")
	i := slices.IndexFunc(list, func(c spec.Covariate) bool {
		if ofInteraction {
			return interactionKey(c.Interaction) == item
		}
		return c.Interaction == nil && c.Column == item
	})
	control := o.Key + "/" + item
	switch {
	case verb == "add" && ofInteraction:
		if columns := convert[[]string](json.RawMessage(value)); len(columns) > 1 {
			list = append(list, spec.Covariate{Interaction: columns})
		}
	case verb == "add":
		if value != "" && !hasCovariate(list, value) {
			list = append(list, spec.Covariate{Column: value})
		}
	case i < 0:
	case verb == "remove":
		list = slices.Delete(list, i, i+1)
		delete(f.unread, control)
		if !ofInteraction && !hasColumn(f.stratifiers(), item) { // its interactions would keep the column in the model
			list = slices.DeleteFunc(list, func(c spec.Covariate) bool { return hasColumn(c.Interaction, item) })
		}
	case verb == "type" && value == "spline":
		list[i] = spec.Covariate{Column: item, Spline: usualSpline, Effect: list[i].Effect}
		delete(f.unread, control)
	case verb == "type":
		list[i] = spec.Covariate{Column: item, Type: value, Effect: list[i].Effect}
		delete(f.unread, control)
	case verb == "spline":
		list[i].Spline, _ = strconv.Atoi(value) // the control offers only whole numbers
	case verb == "reference":
		list[i].Reference = spec.Value(strings.TrimSpace(value))
	case verb == "effect":
		list[i].Effect = value
	case verb == "cuts":
		cuts, ok := f.parse(control, spec.Option{Key: "cuts", Kind: spec.KindNumbers}, value)
		if ok {
			list[i] = spec.Covariate{Column: item, Cuts: convert[[]float64](cuts), Effect: list[i].Effect}
		}
	}
	f.store(o.Key, list, len(list))
}

func hasCovariate(list []spec.Covariate, column string) bool {
	return slices.ContainsFunc(list, func(c spec.Covariate) bool { return c.Column == column })
}

// interactionKey names an interaction to its controls, whatever marks its columns' names hold.
func interactionKey(columns []string) string {
	key, _ := json.Marshal(columns) // they are only text
	return string(key)
}

func interactionName(columns []string) string { return strings.Join(columns, " × ") }

func hasColumn(columns []string, name string) bool {
	return slices.ContainsFunc(columns, func(c string) bool { return strings.EqualFold(c, name) })
}

// stratifiers are the columns whose levels have baselines of their own. They can interact without being covariates.
func (f *Form) stratifiers() (columns []string) {
	for _, role := range []string{"strata", "group"} {
		if f.Has(role) {
			columns = append(columns, f.Column(role))
		}
	}
	return columns
}

func (f *Form) covariates(o spec.Option) g.Node {
	var used []string
	for _, c := range f.covariateList() {
		used = append(used, c.Column)
	}
	return g.Group{f.adder(o, "add", used), f.terms(o)}
}

// terms are the settings of the covariates that were chosen, and the interactions.
func (f *Form) terms(o spec.Option) g.Group {
	list := f.covariateList()
	var items g.Group
	for _, c := range list {
		if c.Interaction == nil {
			items = append(items, f.covariate(o, c))
		} else {
			items = append(items, interaction(o, c))
		}
	}
	if offered := f.furtherInteractions(list); offered != nil && f.takesTerms() {
		items = append(items, ui.Menu(append(ui.Choices("Add an interaction…"), offered...), h.ID(ID(o.Key)+"-interact"),
			h.Aria("label", o.Label+": add an interaction"), ui.On(Action, o.Key, "add-interaction")))
	}
	return items
}

// CovariateTicks offers the covariates as boxes to tick, with their settings folded away.
func (f *Form) CovariateTicks() g.Node {
	o, declared := options.Find(f.Model, covariatesKey)
	if !declared {
		return nil
	}
	var taken []string // the outcome, and what only names people
	for _, role := range []string{"time", "duration", "event", "id", "cluster", "father", "mother", "twin", "weight", "last_well"} {
		taken = append(taken, f.Column(role))
	}
	list := f.covariateList()
	offered := f.columnsBut(taken)
	for _, c := range list {
		if c.Interaction == nil && !slices.Contains(offered, c.Column) {
			offered = append(offered, c.Column)
		}
	}
	ticks := g.Map(offered, func(name string) g.Node {
		return ui.Check(name, hasCovariate(list, name), ui.On(Action, o.Key, "tick/"+name))
	})
	settings := "Number or category, splines, interactions"
	if !f.takesTerms() {
		settings = "Number or category"
	}
	return f.Field(o.Key, o.Label, o.Help).Group(
		h.Div(h.Class("ticks"), ticks), g.If(len(offered) == 0, h.P(h.Class("help"), g.Text("The file has no other column."))),
		fold("terms", settings, f.terms(o), 0))
}

// TermNames says in words how each covariate enters the model.
func (f *Form) TermNames() (names []string) {
	if !f.Takes(covariatesKey) {
		return nil
	}
	for _, c := range f.covariateList() {
		column, _ := f.column(c.Column)
		switch {
		case c.Interaction != nil:
			names = append(names, interactionName(c.Interaction))
		case len(c.Cuts) > 0:
			names = append(names, c.Column+" (in ranges)")
		default:
			names = append(names, c.Column+" (a "+kindOf(c, column)+")")
		}
	}
	return names
}

// furtherInteractions offers the product of each term with one more covariate or stratifier.
func (f *Form) furtherInteractions(list []spec.Covariate) (offered []spec.Choice) {
	var columns []string
	var singles, products [][]string
	for _, c := range list {
		if c.Interaction == nil {
			columns, singles = append(columns, c.Column), append(singles, []string{c.Column})
		} else {
			products = append(products, c.Interaction)
		}
	}
	unordered := func(term []string) string { return strings.ToLower(interactionKey(slices.Sorted(slices.Values(term)))) }
	seen := map[string]bool{}
	for _, term := range products {
		seen[unordered(term)] = true
	}
	columns = append(columns, f.stratifiers()...)
	for _, term := range slices.Concat(singles, products) {
		for _, column := range columns {
			wider := append(slices.Clone(term), column)
			if !hasColumn(term, column) && len(wider) <= options.MaxInteracting && !seen[unordered(wider)] {
				seen[unordered(wider)] = true
				offered = append(offered, spec.Choice{Value: interactionKey(wider), Label: interactionName(wider)})
			}
		}
	}
	return offered
}

func interaction(o spec.Option, c spec.Covariate) g.Node {
	on := func(verb string) g.Node {
		return ui.On(Action, o.Key, verb+"-interaction/"+interactionKey(c.Interaction))
	}
	return ui.Item(interactionName(c.Interaction), on("remove"), effectSetting(o, c, on("effect"))...)
}

func effectSetting(o spec.Option, c spec.Covariate, on g.Node) []g.Node {
	if len(o.Choices) == 0 {
		return nil
	}
	return []g.Node{ui.Labelled("Effect", ui.Select(append(ui.Choices("Default"), o.Choices...), c.Effect, on))}
}

// kindOf says how a covariate enters the model: as a "number", a "spline" or a "category".
func kindOf(c spec.Covariate, column result.PreviewColumn) string {
	codes := slices.ContainsFunc(column.Values, func(v string) bool { // the preview's type is that of most cells
		_, ok := numberIn(v)
		return !ok
	})
	switch {
	case c.Spline != 0:
		return "spline"
	case len(c.Cuts) > 0 || (c.Type == "" && c.Reference == "" && column.Type == "number" && !codes):
		return "number"
	}
	return cmp.Or(c.Type, "category")
}

func numberIn(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x, err == nil
}

func (f *Form) covariate(o spec.Option, c spec.Covariate) g.Node {
	on := func(verb string) g.Node { return ui.On(Action, o.Key, verb+"/"+c.Column) }
	column, _ := f.column(c.Column)
	kind := kindOf(c, column)
	kinds := []spec.Choice{{Value: "number", Label: "Number"}, {Value: "category", Label: "Category"}}
	makesCurve := column.Type != "category" && len(column.Values) != 2
	if kind == "spline" || (makesCurve && f.takesTerms()) {
		kinds = append(kinds, spec.Choice{Value: "spline", Label: "Curve (spline)"})
	}
	settings := []g.Node{ui.Labelled("Type", ui.Select(kinds, kind, on("type")))}
	switch kind {
	case "number":
		cuts := options.ToText(spec.Option{Kind: spec.KindNumbers}, convert[any](c.Cuts))
		typed := cmp.Or(f.unread[o.Key+"/"+c.Column].text, cuts)
		settings = append(settings, ui.Labelled("Cut into ranges at", ui.Input(typed, "no cuts", on("cuts"))))
	case "spline":
		var degrees []spec.Choice
		for df := 2; df <= options.MaxSpline; df++ {
			degrees = append(degrees, spec.Choice{Value: strconv.Itoa(df)})
		}
		settings = append(settings, ui.Labelled("Degrees of freedom", ui.Select(degrees, strconv.Itoa(c.Spline), on("spline"))))
	}
	switch {
	case kind == "category" && len(column.Values) > 0:
		levels := ui.Choices("First level", column.Values...)
		settings = append(settings, ui.Labelled("Reference", ui.Select(levels, string(c.Reference), on("reference"))))
	case kind == "category" || len(c.Cuts) > 0:
		settings = append(settings, ui.Labelled("Reference", ui.Input(string(c.Reference), "first level", on("reference"))))
	}
	return ui.Item(c.Column, on("remove"), append(settings, effectSetting(o, c, on("effect"))...)...)
}

package form

import (
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/ui"
)

const (
	deriveKey = "derive"
	filterKey = "filter"
)

// Trial is what the form's expressions gave on the start of the data.
type Trial struct {
	// Of identifies the file and the expressions that were tried.
	Of      string
	Results []result.DerivedPreview
	// Problem says why none could be tried, or is nil.
	Problem *result.Refusal
}

func isExpression(o spec.Option) bool {
	return o.Kind == spec.KindExpression || o.Kind == spec.KindExpressions
}

// derived gives a copy of the derived columns' expressions, by name.
func (f *Form) derived() map[string]string {
	all := map[string]string{}
	object, _ := f.tree.Get(deriveKey).(map[string]any)
	for name, source := range object {
		all[name], _ = source.(string)
	}
	return all
}

// TrialSpec gives the expressions, and the keys that say how their inputs are read.
func (f *Form) TrialSpec() spec.Spec {
	return spec.Spec{Read: f.ReadingSpec().Read, Derive: f.derived(), Filter: f.text(filterKey)}
}

func (f *Form) tried(field string) result.DerivedPreview {
	if i := slices.IndexFunc(f.Trial.Results, func(p result.DerivedPreview) bool { return p.Field == field }); i >= 0 {
		return f.Trial.Results[i]
	}
	return result.DerivedPreview{}
}

// DerivedColumns lists the derived columns in the order of their names, with what is known of each so far.
func (f *Form) DerivedColumns() []result.DerivedPreview {
	var all []result.DerivedPreview
	for _, name := range slices.Sorted(maps.Keys(f.derived())) {
		column := f.tried(deriveKey + "." + name)
		column.Name = name
		all = append(all, column)
	}
	return all
}

// columns lists the derived columns, which the user has just made and will look for, and then the file's.
func (f *Form) columns() []result.PreviewColumn {
	var all []result.PreviewColumn
	for _, c := range f.DerivedColumns() {
		all = append(all, c.PreviewColumn)
	}
	if f.Preview != nil {
		all = append(all, f.Preview.Columns...)
	}
	return all
}

// editDerived sets or removes the column that item names, or adds one. It gives the id of the control to go to next, or "".
func (f *Form) editDerived(o spec.Option, verb, item, value string) (next string) {
	all := f.derived()
	delete(f.unread, o.Key)
	switch _, exists := all[item]; {
	case verb == "add" && strings.TrimSpace(value) != "":
		added, refusal := f.newColumns(o, value)
		if refusal != nil {
			f.Problem = refusal
			return ""
		}
		maps.Copy(all, added)
		next = expressionID(slices.Sorted(maps.Keys(added))[0])
	case verb == "set" && exists:
		all[item] = strings.TrimSpace(value)
	case verb == "remove":
		delete(all, item)
	}
	f.store(o.Key, all, len(all))
	return next
}

// newColumns reads a name alone, or names with their expressions as the command line takes them.
func (f *Form) newColumns(o spec.Option, text string) (map[string]string, *result.Refusal) {
	added := map[string]string{strings.TrimSpace(text): ""}
	if strings.ContainsAny(text, "=<>/*(") {
		value, _ := options.FromText(o, text) // what cannot be read gives no column
		added = convert[map[string]string](value)
	}
	if len(added) == 0 {
		return nil, refuse.Field("bad-value", o.Key, "%.80q is not a name. First name the column, and then write its expression.",
			say.Setting(text))
	}
	for _, c := range f.columns() {
		if _, taken := added[c.Name]; taken {
			return nil, refuse.Field("repeated-column", o.Key, "there is already a column %.80q. Choose another name.", say.Name(c.Name))
		}
	}
	return added, nil
}

// expressionID stays the same as columns come and go, so that the keyboard keeps its place.
func expressionID(name string) string { return ID(deriveKey) + "-" + hex.EncodeToString([]byte(name)) }

// Expressions are the controls of the derived columns and the filter, folded away.
func (f *Form) Expressions() g.Node {
	all := f.options(isExpression)
	if len(all) == 0 {
		return nil
	}
	set := len(f.derived())
	if f.tree.Get(filterKey) != nil {
		set++
	}
	return fold("expressions", "Derive columns, filter rows", g.Group{g.Map(all, f.control), syntax()}, set)
}

// expressionField leaves out a refusal that stands by its expression already.
func (f *Form) expressionField(o spec.Option) ui.Field {
	field := f.Field(o.Key, o.Label, o.Help)
	if f.Problem == nil {
		return field
	}
	shown := f.tried(f.Problem.Field).Problem
	if shown != nil && shown.Message == f.Problem.Message && f.source(f.Problem.Field) != "" {
		field.Problem = ""
	}
	return field
}

// Shows says whether a refusal stands by its control already, or is only that an expression is not yet written.
func (f *Form) Shows(r *result.Refusal) bool {
	if f.Problem != nil && f.Problem.Message == r.Message {
		return true
	}
	isExpression := concerns(r.Field, deriveKey) || r.Field == filterKey
	return isExpression && (f.source(r.Field) == "" || f.tried(r.Field).Problem != nil)
}

// source gives the expression of a field: "derive.years", or "filter".
func (f *Form) source(field string) string {
	if name, isColumn := strings.CutPrefix(field, deriveKey+"."); isColumn {
		return f.derived()[name]
	}
	return f.text(filterKey)
}

func (f *Form) derivedList(o spec.Option) g.Node {
	var items g.Group
	for _, c := range f.DerivedColumns() {
		id, field := expressionID(c.Name), deriveKey+"."+c.Name
		input := expressionInput(f.source(field), "days / 365.25", h.ID(id), h.Aria("label", "The expression of "+c.Name),
			h.Aria("describedby", id+"-trial"), ui.On(Action, o.Key, "set/"+c.Name))
		items = append(items, ui.Item(c.Name, ui.On(Action, o.Key, "remove/"+c.Name),
			h.Div(h.Class("expression"), input, f.trialView(id, field, firstResults))))
	}
	adder := ui.Input("", "Name a new column, and press Enter", h.ID(ID(o.Key)+"-add"),
		h.Aria("label", o.Label+": name a new column"),
		h.Data("clear", "true"), ui.On(Action, o.Key, "add"))
	return f.expressionField(o).Group(items, adder)
}

func (f *Form) filterField(o spec.Option) g.Node {
	field := f.expressionField(o)
	input := expressionInput(f.text(o.Key), "every row", field.Attributes(), ui.On(Action, o.Key))
	return field.Around(h.Div(h.Class("expression"), input, f.trialView(field.ID, o.Key, rowsKept)))
}

// expressionInput sends its text as it is typed.
func expressionInput(source, placeholder string, attributes ...g.Node) g.Node {
	return ui.Input(source, placeholder, h.Data("live", "true"), g.Group(attributes))
}

// trialView shows what an expression gives. It is no alert, since half an expression always has a fault.
func (f *Form) trialView(id, field string, describe func(result.DerivedPreview) string) g.Node {
	var lines g.Group
	add := func(class, text string) {
		lines = append(lines, h.P(h.Class(class), g.Text(present.Plain(present.Capital(text)))))
	}
	switch tried := f.tried(field); {
	case f.source(field) == "":
	case f.Trial.Problem != nil:
		add("notice problem", f.inOwnWords(say.Error(f.Trial.Problem), field).String())
	case tried.Problem != nil:
		add("notice problem", f.inOwnWords(say.Error(tried.Problem), field).String())
	case tried.Rows > 0:
		add("help", describe(tried))
		for _, doubt := range tried.Doubts {
			add("notice warning", fmt.Sprintf("In %s This is from the first %s.", doubt, words.Plural(tried.Rows, "row", "rows")))
		}
	}
	return h.Div(h.ID(id+"-trial"), h.Role("status"), lines)
}

func firstResults(p result.DerivedPreview) string {
	var shown []string
	for row := range min(5, len(p.First)) {
		shown = append(shown, Cell(p, row))
	}
	text := "First rows: " + strings.Join(shown, " · ")
	if p.Missing > 0 {
		text += fmt.Sprintf(". Missing in %s of the first %s.", words.Count(p.Missing), words.Count(p.Rows))
	}
	return text
}

func rowsKept(p result.DerivedPreview) string {
	text := fmt.Sprintf("Keeps %s of the first %s.", words.Count(p.True), words.Plural(p.Rows, "row", "rows"))
	if p.Missing > 0 {
		text += fmt.Sprintf(" A missing value leaves out %s.", words.Count(p.Missing))
	}
	return text
}

// Cell gives a derived column's result in one of the first rows, with a long fraction rounded.
func Cell(p result.DerivedPreview, row int) string {
	if row >= len(p.First) {
		return ""
	}
	cell := p.First[row]
	x, err := strconv.ParseFloat(cell, 64)
	switch {
	case cell == "":
		return "NA"
	case p.Type == "number" && err == nil && len(cell) > 8 && x != math.Trunc(x):
		return words.Digits(x, 5)
	}
	return fmt.Sprintf("%.80s", cell)
}

func syntax() g.Node {
	var list g.Group
	for _, part := range [][2]string{
		{"Values", "age  `body mass`  1.5  'text'  NA  date('2020-12-31')"},
		{"Arithmetic", "+ - * / ^  log exp sqrt abs floor round min max"},
		{"Tests", "== != < <= > >=  and or not  x in ('a', 'b')  missing(x)"},
		{"Others", "if(test, a, b)  paste(a, b)  year(d)"},
	} {
		list = append(list, h.Dt(g.Text(part[0])), h.Dd(g.Map(strings.Split(part[1], "  "), func(code string) g.Node {
			return g.Group{h.Code(g.Text(code)), g.Text(" ")}
		})))
	}
	return ui.Fold("syntax", "What an expression may hold", h.Dl(h.Class("syntax"), list),
		h.P(h.Class("help"), g.Text("A test gives 1 or 0. A date minus a date is days. A missing value gives a missing value.")))
}

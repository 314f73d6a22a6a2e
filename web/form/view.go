package form

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/ui"
)

// ID is the id of the control of a key.
func ID(key string) string { return "f-" + strings.ReplaceAll(key, ".", "-") }

// Place gives the key of the control that a refusal's field stands next to, or "" if none shows.
func (f *Form) Place(field string) string {
	if f.Problem != nil && field == f.Problem.Field {
		field = f.problemField()
	}
	if field == competingKey {
		field = eventsKey
	}
	keys := append([]string{"data", "model"}, f.Files()...)
	for _, r := range f.Model.Roles {
		keys = append(keys, roleKey(r.Name))
	}
	for _, o := range f.options(func(o spec.Option) bool { return o.Kind != spec.KindAction }) {
		keys = append(keys, o.Key)
	}
	if i := slices.IndexFunc(keys, func(key string) bool { return concerns(field, key) }); i >= 0 {
		return keys[i]
	}
	return ""
}

// problemField gives the key that mends the last refusal. For a column on the wrong scale, that is its unit.
func (f *Form) problemField() string {
	role, isRole := strings.CutPrefix(f.Problem.Field, "columns.")
	if isRole && f.Takes("units."+role) && f.Problem.Code == "units" {
		return "units." + role
	}
	if f.Problem.Field == competingKey {
		return eventsKey
	}
	return f.Problem.Field
}

// Field describes the control of a key, with what is wrong with it.
func (f *Form) Field(key, label, help string) ui.Field {
	field := ui.Field{ID: ID(key), Label: label, Help: help}
	if f.Problem != nil && concerns(f.problemField(), key) {
		field.Problem = f.inOwnWords(say.Error(f.Problem), key).String()
	}
	for control, u := range f.unread {
		if strings.Split(control, "/")[0] == key {
			field.Problem = max(field.Problem, u.refusal.Message)
		}
	}
	return field
}

// InOwnWords puts the form's labels for the spec's keys in a message.
func (f *Form) InOwnWords(m say.Message) string {
	return f.as(anyModel()).inOwnWords(f.inOwnWords(m, ""), "").String()
}

// inOwnWords puts the form's labels for the spec's keys in a message, and for the choices of the control that it stands by.
// What came from the data stays as it is. So does a key that is a plain word, or is also a column's name.
func (f *Form) inOwnWords(m say.Message, key string) say.Message {
	replace := func(name, label string) {
		if strings.ContainsAny(name, "._-") {
			if _, isColumn := f.column(name); !isColumn {
				m = say.Rename(m, name, label)
			}
		}
	}
	for _, o := range f.Model.Options {
		replace(o.Key, o.Label)
		for _, c := range o.Choices {
			if o.Key == key {
				replace(c.Value, cmp.Or(c.Label, c.Value))
			}
		}
	}
	return m
}

// Roles are the controls that say which column plays which part.
func (f *Form) Roles() g.Node {
	var plain, folded g.Group
	for _, r := range f.Model.Roles {
		if r.Advanced && !f.used[roleKey(r.Name)] {
			folded = append(folded, f.role(r))
		} else {
			plain = append(plain, f.role(r))
		}
		if r.Name == "event" {
			plain = append(plain, f.eventCoding())
		}
	}
	return g.Group{plain, fold("more-roles", "More columns", folded, 0)}
}

func (f *Form) role(r spec.Role) g.Node {
	key := roleKey(r.Name)
	field := f.Field(key, r.Label, r.Help)
	blank := "None"
	if r.Required {
		blank = "Choose a column"
	}
	if f.guessed[key] {
		field.Tag = "guessed"
	}
	return h.Div(h.Class("role"), field.Around(f.columnSelect(blank, f.text(key), field.Attributes(), ui.On(Action, key))))
}

// Controls gives the controls of those of some keys that the model takes, and that have an effect now.
func (f *Form) Controls(keys ...string) g.Group {
	var controls g.Group
	for _, key := range keys {
		if r, isRole := findRole(f.Model, key); isRole {
			controls = append(controls, f.role(r))
		}
		for _, o := range f.options(func(o spec.Option) bool { return o.Key == key }) {
			controls = append(controls, f.control(o))
		}
	}
	return controls
}

// ColumnMenu offers every column for a role, and sets it once one is chosen.
func (f *Form) ColumnMenu(id, key string) g.Node {
	return ui.Menu(ui.Choices("Choose a column…", f.columnsBut(nil)...),
		h.ID(id), h.Aria("label", "Choose a column"), ui.On(Action, key))
}

// Options are the controls of the model's options, the advanced ones folded away.
func (f *Form) Options() g.Node {
	ordinary := func(o spec.Option) bool {
		elsewhere := IsReading(o.Key) || isExpression(o) || slices.Contains([]string{covariatesKey, eventsKey, competingKey}, o.Key)
		return o.Kind != spec.KindAction && !elsewhere
	}
	advanced := f.options(func(o spec.Option) bool { return ordinary(o) && o.Advanced })
	return g.Group{
		g.Map(f.options(func(o spec.Option) bool { return ordinary(o) && !o.Advanced }), f.control),
		f.foldOptions("advanced", "Advanced options", advanced),
	}
}

// Reading are the controls that override how the files of some roles are read.
// Those that only the user can settle are not folded away: the sheet, and the order of dates.
func (f *Form) Reading(roles []string) g.Node {
	f = f.as(anyModel())
	var plain g.Group
	applies := func(o spec.Option) bool {
		given := slices.ContainsFunc(roles, func(role string) bool { return concerns(o.Key, readingKey(role)) })
		return given || (IsReading(o.Key) && (f.tree.Get(o.Key) != nil || f.Field(o.Key, "", "").Problem != ""))
	}
	reading := slices.DeleteFunc(f.options(applies), func(o spec.Option) bool {
		switch {
		case f.Preview == nil:
			return false
		case o.Key == "read.sheet" && len(f.Preview.Sheets) > 1:
			o.Kind, o.Choices = spec.KindChoice, ui.Choices("", f.Preview.Sheets...)
		case o.Key == "read.sheet":
			return f.tree.Get(o.Key) == nil && f.Field(o.Key, "", "").Problem == ""
		case o.Key == "read.dates" && slices.ContainsFunc(f.Preview.Columns, isDate):
		case o.Key == "read.pairs" && f.used[o.Key]:
		default:
			return false
		}
		plain = append(plain, f.control(o))
		return true
	})
	return g.Group{plain, f.foldOptions("reading", "How the files are read", reading)}
}

func isDate(c result.PreviewColumn) bool { return c.Type == "date" }

// foldOptions folds some options away. It counts those that are set, so that it hides no setting in silence.
func (f *Form) foldOptions(id, summary string, list []spec.Option) g.Node {
	set := 0
	for _, o := range list {
		if f.IsSet(o.Key) {
			set++
		}
	}
	return fold(id, summary, g.Map(list, f.control), set)
}

func fold(id, summary string, controls g.Group, set int) g.Node {
	if len(controls) == 0 {
		return nil
	}
	if set > 0 {
		summary += " (" + strconv.Itoa(set) + " set)"
	}
	return ui.Fold(id, summary, controls)
}

func (f *Form) control(o spec.Option) g.Node {
	field := f.Field(o.Key, o.Label, o.Help)
	on := g.Group{field.Attributes(), ui.On(Action, o.Key)}
	text := options.ToText(o, f.tree.Get(o.Key))
	switch o.Kind {
	case spec.KindChoice:
		choices := o.Choices
		for _, c := range choices {
			field.Terms = append(field.Terms, c.Label)
		}
		if o.Default == "" {
			choices = append(ui.Choices(f.automatic(o, "Not set")), choices...)
		}
		return field.Around(ui.Select(choices, cmp.Or(text, o.Default), on))
	case spec.KindFlag:
		field.Label = ""
		return field.Around(ui.Check(o.Label, text != "", on))
	case spec.KindColumn:
		return field.Around(f.columnSelect("None", text, on))
	case spec.KindColumns:
		return field.Group(f.columnList(o))
	case spec.KindCovariates:
		return field.Group(f.covariates(o))
	case spec.KindLevels:
		return field.Group(f.levelList(o))
	case spec.KindExpressions:
		return f.derivedList(o)
	case spec.KindExpression:
		return f.filterField(o)
	case spec.KindFilter:
		return field.Group(f.filter(o))
	}
	if u, ok := f.unread[o.Key]; ok {
		text = u.text
	}
	placeholder := o.Default
	if syntax := options.Syntax(o.Kind); placeholder == "" && strings.Contains(syntax, ",") {
		placeholder = strings.ToLower(syntax)
	}
	return field.Around(ui.Input(text, f.automatic(o, placeholder), on))
}

// automatic says what was detected for a key that is not set, or else gives the fallback.
func (f *Form) automatic(o spec.Option, fallback string) string {
	if f.Preview != nil && f.tree.Get(o.Key) == nil {
		for _, s := range f.Preview.Reading {
			if s.Key == o.Key && s.Value != words.Undecided {
				return "Detected: " + s.Value
			}
		}
	}
	if IsReading(o.Key) && o.Kind == spec.KindChoice {
		return "Detect"
	}
	return fallback
}

// columnSelect offers the data's columns.
func (f *Form) columnSelect(blank, value string, attributes ...g.Node) g.Node {
	if c, ok := f.column(value); ok && value != "" {
		value = c.Name
	}
	return ui.Select(ui.Choices(blank, f.columnsBut(nil)...), value, attributes...)
}

func (f *Form) columnsBut(used []string) []string {
	var names []string
	for _, c := range f.columns() {
		if c.Name != "" && !slices.Contains(used, c.Name) {
			names = append(names, c.Name)
		}
	}
	return names
}

// Package ui has the controls that the page's screens share. A control names
// its action in data attributes, which the browser's glue sends back as an event.
package ui

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/web/glossary"
)

// On makes a control send an action, about a key and a name within it if they are given.
func On(action string, keyAndName ...string) g.Node {
	nodes := g.Group{h.Data("action", action)}
	for i, text := range keyAndName {
		nodes = append(nodes, h.Data([]string{"key", "name"}[i], text))
	}
	return nodes
}

// Button is a button of a class: "", "primary" or "quiet".
func Button(class, label string, attributes ...g.Node) g.Node {
	return h.Button(h.Type("button"), h.Class("button "+class), g.Group(attributes), g.Text(label))
}

// Remove is a small button that takes an item out of a list.
func Remove(what string, on g.Node) g.Node {
	return h.Button(h.Type("button"), h.Class("remove"), h.Aria("label", "Remove "+what), h.Title("Remove"), on, g.Text("×"))
}

// Select offers choices. A value that is not among them is shown too, so that the control never hides what is set.
// The browser is told not to keep the choice with its history, since it may be a column's name.
func Select(choices []spec.Choice, value string, attributes ...g.Node) g.Node {
	var items g.Group
	found, long := false, false
	for _, c := range choices {
		found = found || c.Value == value
		label := c.Label
		if label == "" {
			label = c.Value
		}
		long = long || len(label) > 14 // more than half a narrow screen shows
		items = append(items, h.Option(h.Value(c.Value), g.If(c.Value == value, h.Selected()), g.Text(label)))
	}
	return h.Select(g.Group(attributes), h.AutoComplete("off"), g.If(long, h.Data("long", "")), items,
		g.If(!found, h.Option(h.Value(value), h.Selected(), g.Text(value))))
}

// Choices makes choices of plain values, after one of no value if blank is a label.
func Choices(blank string, values ...string) []spec.Choice {
	var choices []spec.Choice
	if blank != "" {
		choices = append(choices, spec.Choice{Label: blank})
	}
	for _, v := range values {
		choices = append(choices, spec.Choice{Value: v})
	}
	return choices
}

// Input is a line of text. The browser is told to remember none of it and to send none to a spelling service.
func Input(value, placeholder string, attributes ...g.Node) g.Node {
	return h.Input(h.Type("text"), h.Value(value), g.If(placeholder != "", h.Placeholder(placeholder)), Private(), g.Group(attributes))
}

// Private keeps what is typed out of the browser's history of forms, and from its services for spelling, writing and translation.
func Private() g.Node {
	return g.Group{h.AutoComplete("off"), g.Attr("spellcheck", "false"), g.Attr("autocapitalize", "off"),
		g.Attr("autocorrect", "off"), g.Attr("writingsuggestions", "false"), Untranslated()}
}

// Untranslated asks the browser not to send what is inside an element to its translation service, which the lock does not bind.
func Untranslated() g.Node { return g.Attr("translate", "no") }

// Check is a checkbox inside its label.
func Check(label string, checked bool, attributes ...g.Node) g.Node {
	return h.Label(h.Class("check"), h.Input(h.Type("checkbox"), g.If(checked, h.Checked()), g.Group(attributes)), h.Span(g.Text(label)))
}

// Field is a control with its label, its help and what is wrong with it.
type Field struct {
	ID, Label, Help, Problem string
	// Tag is a word beside the label, such as "guessed".
	Tag string
	// Terms are further texts whose terms of art it defines, such as its choices.
	Terms []string
}

// Attributes tie a single control to the field.
func (f Field) Attributes() g.Node {
	return g.Group{h.ID(f.ID), h.Aria("describedby", f.ID+"-notes"), g.If(f.Problem != "", h.Aria("invalid", "true"))}
}

// Around lays the field out round a single control that has its [Field.Attributes].
func (f Field) Around(control g.Node) g.Node {
	return h.Div(h.Class("field"), h.ID(f.ID+"-field"),
		g.If(f.Label != "", h.Div(h.Class("caption"),
			h.Label(h.For(f.ID), g.Text(f.Label), g.If(f.Tag != "", h.Span(h.Class("tag"), g.Text(f.Tag)))), f.definitions())),
		control, f.notes())
}

// Group lays the field out round several controls.
func (f Field) Group(controls ...g.Node) g.Node {
	return h.FieldSet(h.Class("field"), h.ID(f.ID), h.TabIndex("-1"), h.Aria("describedby", f.ID+"-notes"),
		h.Legend(g.Text(f.Label), f.definitions()), g.Group(controls), f.notes())
}

func (f Field) definitions() g.Node {
	return glossary.Button(f.ID, append([]string{f.Label, f.Help}, f.Terms...)...)
}

func (f Field) notes() g.Node {
	return h.Div(h.ID(f.ID+"-notes"), Problem(f.Problem), g.If(f.Help != "", h.P(h.Class("help"), g.Text(f.Help))))
}

// Problem shows a refusal, or nothing.
func Problem(message string) g.Node {
	return g.If(message != "", h.P(h.Class("notice problem"), h.Role("alert"), g.Text(present.Capital(message))))
}

// Fold is a part that is folded away until the user opens it.
func Fold(id, summary string, children ...g.Node) g.Node {
	return h.Details(h.ID(id), h.Class("fold"), h.Summary(g.Text(summary)), h.Div(children...))
}

// Item is one entry of a list, with its settings. remove is the action that takes it out, or nil.
func Item(name string, remove g.Node, settings ...g.Node) g.Node {
	return h.Div(h.Class("item"), h.Role("group"), h.Aria("label", name),
		h.Div(h.Class("item-head"), h.Strong(g.Text(name)), g.If(remove != nil, Remove(name, remove))),
		g.If(len(settings) > 0, h.Div(h.Class("item-settings"), g.Group(settings))))
}

// Labelled is a setting of an [Item].
func Labelled(label string, control g.Node) g.Node { return h.Label(h.Span(g.Text(label)), control) }

// Menu is a select that acts on a choice, and keeps none. The arrow keys only browse it, and Enter chooses.
func Menu(choices []spec.Choice, attributes ...g.Node) g.Node {
	return h.Div(h.Class("menu"), Select(choices, "", h.Data("menu", "true"), g.Group(attributes)),
		h.Small(h.Class("help"), g.Text("Enter chooses")))
}

package glossary

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
)

// Marker underlines terms in the texts of one view, and gathers their definitions for the view's end.
// A nil Marker leaves texts plain.
type Marker struct {
	id    string
	terms []*term
	// inProse has the terms that a sentence has marked already.
	inProse []*term
}

// NewMarker makes a marker whose elements' ids start with id.
func NewMarker(id string) *Marker { return &Marker{id: id} }

// Label marks every term of a heading or a label.
func (m *Marker) Label(text string) g.Node {
	return m.mark(text, func(*term) bool { return true })
}

// Sentence marks the terms that no earlier sentence has, so that prose stays easy to read.
func (m *Marker) Sentence(text string) g.Node {
	return m.mark(text, func(t *term) bool {
		if slices.Contains(m.inProse, t) {
			return false
		}
		m.inProse = append(m.inProse, t)
		return true
	})
}

func (m *Marker) mark(text string, wanted func(*term) bool) g.Node {
	if m == nil {
		return g.Text(text)
	}
	var nodes g.Group
	done := 0
	for _, found := range mentions(text) {
		if !wanted(found.term) {
			continue
		}
		if !slices.Contains(m.terms, found.term) {
			m.terms = append(m.terms, found.term)
		}
		if strings.HasSuffix(text[done:found.from], "(") { // a line may break before a button, and would strand the bracket
			found.from--
		}
		nodes = append(nodes, g.Text(text[done:found.from]), opener("term", m.idOf(found.term), g.Text(text[found.from:found.to])))
		done = found.to
	}
	return append(nodes, g.Text(text[done:]))
}

func (m *Marker) idOf(t *term) string {
	return m.id + "-term-" + strconv.Itoa(slices.Index(m.terms, t))
}

// Definitions gives those of the terms that were marked. They stand apart, so that a copied sentence holds none.
func (m *Marker) Definitions() g.Node {
	var nodes g.Group
	for _, t := range m.terms {
		nodes = append(nodes, definition(m.idOf(t), t))
	}
	return nodes
}

// Prose is one text with its terms marked. It may stand in a paragraph, but not in a label, a link or a button.
func Prose(id, text string) g.Node {
	m := NewMarker(id)
	marked := m.Sentence(text)
	return g.Group{marked, m.Definitions()}
}

// mostInButton keeps the definitions of one control on a phone's screen.
const mostInButton = 4

// Button is a "?" that defines the first terms in the texts of the control with that id. It is nil if they hold none.
func Button(id string, texts ...string) g.Node {
	var terms []*term
	var names []string
	for _, text := range texts {
		for _, found := range mentions(text) {
			if len(terms) < mostInButton && !slices.Contains(terms, found.term) {
				terms, names = append(terms, found.term), append(names, found.term.name)
			}
		}
	}
	if terms == nil {
		return nil
	}
	id += "-terms"
	return g.Group{opener("define", id, h.Aria("label", "Define: "+strings.Join(names, ", ")), g.Text("?")), definition(id, terms...)}
}

func opener(class, id string, children ...g.Node) g.Node {
	return h.Button(h.Type("button"), h.Class(class), g.Attr("popovertarget", id), h.Aria("describedby", id), g.Group(children))
}

func definition(id string, terms ...*term) g.Node {
	var entries g.Group
	for _, t := range terms {
		entries = append(entries, h.Span(h.Strong(g.Text(t.name+". ")), g.Text(t.meaning+" ")))
	}
	return h.Span(h.ID(id), h.Class("definition"), g.Attr("popover"), entries)
}

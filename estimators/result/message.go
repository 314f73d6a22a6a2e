package result

import (
	"fmt"
	"strings"
)

// Message is a text before it is written out: a template with its arguments, or one argument with its kind.
// So an id, a count or a cell's text can be told from the words, with no parsing of a sentence.
type Message struct {
	// Template holds the program's own words, with a verb of package fmt for each of Arguments.
	Template  string    `json:"template,omitempty"`
	Arguments []Message `json:"arguments,omitempty"`

	// Kind says what an argument is, and Text is how it is written. A template has neither.
	Kind Kind   `json:"kind,omitempty"`
	Text string `json:"text,omitempty"`
	// Value is the number that Text writes, if it writes one.
	Value Figure `json:"value,omitzero"`
	// Basis is that of an estimate.
	Basis *Basis `json:"basis,omitempty"`
}

// Kind says what an argument of a message, or a cell of a table, is.
type Kind string

// The kinds.
const (
	KindName    Kind = "name"    // of a column, a file, a parameter or a choice
	KindKey     Kind = "key"     // a key of the spec
	KindSetting Kind = "setting" // a value of the spec, a limit, or a count of things that are not in the data
	KindGroup   Kind = "group"   // a level of a category
	KindFigure  Kind = "figure"  // an estimate or a summary
	KindCount   Kind = "count"   // of rows, people, events or clusters
	KindID      Kind = "id"      // of a person or a cluster
	KindLine    Kind = "line"    // a place in a file
	KindCell    Kind = "cell"    // a cell's own text, or one person's value, such as the last exit
)

// String writes the message out.
func (m Message) String() string {
	if m.Kind != "" {
		return m.Text
	}
	arguments := make([]any, len(m.Arguments))
	for i, argument := range m.Arguments {
		arguments[i] = written(argument.String())
	}
	return fmt.Sprintf(m.Template, arguments...)
}

// written is an argument's text. It suits any verb, and %q puts it in quotes.
type written string

func (w written) Format(f fmt.State, verb rune) {
	if !strings.ContainsRune("sq", verb) {
		verb = 's'
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), string(w)) // it writes to memory
}

// Package expression parses the expressions of "derive" and "filter". It knows nothing of any file.
package expression

import "github.com/kinfrail/kinfrail/internal/say"

// The limits on one expression.
const (
	MaxLength  = 4000 // characters
	MaxNesting = 50
)

// Kind says what a node is.
type Kind int

// The kinds of node.
const (
	Number Kind = iota
	Date
	Text
	Missing
	Column
	// Call is an operator or a function.
	Call
)

// Negate is the name of the minus sign that has one operand.
const Negate = "negate"

// Node is a part of an expression.
type Node struct {
	Kind Kind
	// Name is the text, the column's name, or the operator or function: "+", "and", "in", "log".
	Name string
	// Value is the number, or the date in days since 1 January 1970.
	Value float64
	// Args are the operands. Those of "in" are the value and then the list.
	Args []*Node
	// At is the node's place in the expression, in characters from 0.
	At int
}

// IsLiteral says whether the node is a number, a date or a text as it was typed.
func (n *Node) IsLiteral() bool { return n.Kind == Number || n.Kind == Date || n.Kind == Text }

// Columns lists the nodes that name a column, from left to right.
func (n *Node) Columns() []*Node {
	if n.Kind == Column {
		return []*Node{n}
	}
	var all []*Node
	for _, arg := range n.Args {
		all = append(all, arg.Columns()...)
	}
	return all
}

// Error is a fault at a place in an expression, in characters from 0.
type Error struct {
	At      int
	Message say.Message
}

func (e *Error) Error() string { return e.Message.String() }

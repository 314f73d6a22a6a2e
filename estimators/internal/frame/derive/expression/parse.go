package expression

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/internal/say"
)

// Parse reads an expression. The operators bind as in R, from the loosest:
//
//	or;  and;  not;  == != < <= > >= in;  + -;  * /;  a sign;  ^
func Parse(source string) (*Node, *Error) {
	if length := utf8.RuneCountInString(source); length > MaxLength {
		return nil, fault(MaxLength,
			"the expression has %s characters, and the limit is %s. Split it into several derived columns.",
			say.Count(length), say.Whole(MaxLength))
	}
	tokens, err := tokenise([]rune(source))
	if err != nil {
		return nil, err
	}
	if len(tokens) == 1 {
		return nil, fault(0, "the expression is empty. Write one, such as days / 365.25 or age >= 65.")
	}
	p := &parser{tokens: tokens}
	root, err := p.or()
	if err != nil {
		return nil, err
	}
	if p.peek().kind != endToken {
		return nil, p.unexpected()
	}
	return root, nil
}

type parser struct {
	tokens  []token
	nesting int
}

// rule reads one level of the grammar.
type rule func() (*Node, *Error)

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) sees(symbols ...string) bool {
	return p.peek().kind == symbolToken && slices.Contains(symbols, p.peek().text)
}

// take gives the next token, and moves past it unless it is the end.
func (p *parser) take() token {
	t := p.peek()
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func call(operator token, args ...*Node) *Node {
	return &Node{Kind: Call, Name: operator.text, Args: args, At: operator.at}
}

// unexpected explains a token that follows a whole value.
func (p *parser) unexpected() *Error {
	t := p.peek()
	switch {
	case p.sees(")"):
		return fault(t.at, `this ")" closes no bracket.`)
	case p.sees(","):
		return fault(t.at, "a comma has no meaning here. Write a number with a decimal point, as in 365.25.")
	}
	return fault(t.at, "an operator is missing before %.40q. If a column's name has spaces, put it in `backticks`.", say.Setting(t.text))
}

// nested reads a rule one level further in.
func (p *parser) nested(inner rule) (*Node, *Error) {
	if p.nesting == MaxNesting {
		return nil, fault(p.peek().at,
			"the expression is nested more than the limit of %d deep. Split it into several derived columns.",
			MaxNesting)
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return inner()
}

// chain reads operands that are joined from left to right.
func (p *parser) chain(operand rule, operators ...string) (*Node, *Error) {
	left, err := operand()
	for err == nil && p.sees(operators...) {
		operator := p.take()
		var right *Node
		right, err = operand()
		left = call(operator, left, right)
	}
	return left, err
}

func (p *parser) or() (*Node, *Error)      { return p.chain(p.and, "or") }
func (p *parser) and() (*Node, *Error)     { return p.chain(p.not, "and") }
func (p *parser) sum() (*Node, *Error)     { return p.chain(p.product, "+", "-") }
func (p *parser) product() (*Node, *Error) { return p.chain(p.signed, "*", "/") }

func (p *parser) not() (*Node, *Error) {
	if !p.sees("not") {
		return p.comparison()
	}
	operator := p.take()
	operand, err := p.nested(p.not)
	return call(operator, operand), err
}

var comparisons = []string{"==", "!=", "<", "<=", ">", ">="}

func (p *parser) comparison() (*Node, *Error) {
	left, err := p.sum()
	switch {
	case err != nil:
		return nil, err
	case p.sees("in", "not"):
		left, err = p.membership(left)
	case p.sees(comparisons...):
		operator := p.take()
		var right *Node
		right, err = p.sum()
		left = call(operator, left, right)
	}
	if err == nil && p.sees(comparisons...) {
		return nil, fault(p.peek().at, `one comparison cannot follow another. Join them with "and", as in 40 < age and age < 60.`)
	}
	return left, err
}

// membership reads "in (…)" or "not in (…)".
func (p *parser) membership(value *Node) (*Node, *Error) {
	first := p.take()
	operator := first
	if first.text == "not" {
		if !p.sees("in") {
			return nil, fault(first.at, `"not" comes before a test, as in not missing(age), or before "in".`)
		}
		operator = p.take()
	}
	if !p.sees("(") {
		return nil, fault(p.peek().at, `"in" is followed by a list in brackets, as in rx in ('a', 'b').`)
	}
	list, err := p.list()
	if err != nil {
		return nil, err
	}
	if len(list) == 0 {
		return nil, fault(operator.at, `the list after "in" is empty.`)
	}
	for _, item := range list {
		if !item.IsLiteral() || item.Kind != list[0].Kind {
			return nil, fault(item.At, `the list after "in" holds only numbers, only dates, or only texts in 'quotes'.`)
		}
	}
	test := call(operator, append([]*Node{value}, list...)...)
	if first.text == "not" {
		test = call(first, test)
	}
	return test, nil
}

func (p *parser) signed() (*Node, *Error) {
	if !p.sees("-", "+") {
		return p.power()
	}
	sign := p.take()
	operand, err := p.nested(p.signed)
	switch {
	case err != nil || sign.text == "+":
		return operand, err
	case operand.Kind == Number:
		return &Node{Kind: Number, Value: 0 - operand.Value, At: sign.at}, nil
	}
	sign.text = Negate
	return call(sign, operand), nil
}

func (p *parser) power() (*Node, *Error) {
	base, err := p.value()
	if err != nil || !p.sees("^") {
		return base, err
	}
	operator := p.take()
	exponent, err := p.nested(p.signed)
	return call(operator, base, exponent), err
}

func (p *parser) value() (*Node, *Error) {
	if p.sees("(") {
		return p.bracketed()
	}
	t := p.take()
	switch {
	case t.kind == numberToken:
		x, err := strconv.ParseFloat(t.text, 64)
		if err != nil || strings.Trim(t.text, "0123456789.eE+-") != "" {
			return nil, fault(t.at, "%.40q is not a number. If it is a column's name, put it in `backticks`.", say.Setting(t.text))
		}
		return &Node{Kind: Number, Value: x, At: t.at}, nil
	case t.kind == nameToken && p.sees("("):
		return p.function(t)
	case t.kind == nameToken && t.text == "NA", t.kind == textToken && strings.TrimSpace(t.text) == "":
		return &Node{Kind: Missing, At: t.at}, nil
	case t.kind == textToken:
		return &Node{Kind: Text, Name: strings.TrimSpace(t.text), At: t.at}, nil
	case t.kind == nameToken || t.kind == quotedNameToken:
		return &Node{Kind: Column, Name: t.text, At: t.at}, nil
	case t.kind == endToken:
		return nil, fault(t.at, "the expression ends where a value should follow.")
	}
	return nil, fault(t.at, "a value is missing before %q.", say.Setting(t.text))
}

func (p *parser) bracketed() (*Node, *Error) {
	opening := p.take()
	inner, err := p.nested(p.or)
	if err != nil {
		return nil, err
	}
	return inner, p.close(opening)
}

func (p *parser) close(opening token) *Error {
	switch {
	case p.peek().kind == endToken:
		return fault(opening.at, `this "(" is never closed.`)
	case !p.sees(")"):
		return p.unexpected()
	}
	p.take()
	return nil
}

// list reads expressions in brackets, with commas between them.
func (p *parser) list() ([]*Node, *Error) {
	opening := p.take()
	var items []*Node
	for more := !p.sees(")"); more; {
		item, err := p.nested(p.or)
		if err != nil {
			return nil, err
		}
		items, more = append(items, item), p.sees(",")
		if more {
			p.take()
		}
	}
	return items, p.close(opening)
}

// signature says how a function is called. others are its names in R, Stata and SQL.
type signature struct {
	name         string
	fewest, most int
	example      string
	others       []string
}

var signatures = []signature{
	{"log", 1, 1, "log(x), the natural logarithm", []string{"ln"}},
	{"exp", 1, 1, "exp(x)", nil},
	{"sqrt", 1, 1, "sqrt(x)", nil},
	{"abs", 1, 1, "abs(x)", nil},
	{"floor", 1, 1, "floor(x)", nil},
	{"round", 1, 2, "round(x) or round(x, digits)", nil},
	{"min", 2, MaxLength, "min(a, b), with two or more values of one row", []string{"pmin"}},
	{"max", 2, MaxLength, "max(a, b), with two or more values of one row", []string{"pmax"}},
	{"if", 3, 3, "if(test, a, b)", []string{"ifelse", "if_else", "cond"}},
	{"missing", 1, 1, "missing(x)", []string{"is.na", "mi", "isna", "isnull"}},
	{"paste", 2, MaxLength, "paste(a, b), with two or more values", []string{"paste0", "concat"}},
	{"date", 1, 1, "date('2010-12-31')", []string{"as.date", "td", "mdy", "ymd"}},
	{"year", 1, 1, "year(d)", nil},
}

func (p *parser) function(name token) (*Node, *Error) {
	typed := name.text
	name.text = strings.ToLower(typed)
	i := slices.IndexFunc(signatures, func(s signature) bool { return s.name == name.text })
	if i < 0 {
		return nil, fault(name.at, "there is no function %.40q. %s", say.Setting(typed), nearestFunction(name.text))
	}
	args, err := p.list()
	switch s := signatures[i]; {
	case err != nil:
		return nil, err
	case len(args) < s.fewest || len(args) > s.most:
		return nil, fault(name.at, "%q is given %s, but is written %s.", say.Name(s.name), say.Several(len(args), "value", "values"),
			say.Name(s.example))
	case s.name == "date":
		return date(name.at, args[0])
	}
	return call(name, args...), nil
}

func nearestFunction(name string) say.Message {
	var names []string
	for _, s := range signatures {
		if slices.Contains(s.others, name) {
			return say.Text("Write %s.", say.Name(s.example))
		}
		names = append(names, s.name)
	}
	return say.Suggest(say.Name, name, names)
}

func date(at int, arg *Node) (*Node, *Error) {
	day, err := time.Parse(time.DateOnly, arg.Name)
	if arg.Kind != Text || err != nil || day.Year() < 1000 {
		return nil, fault(arg.At, "date() takes a day of the calendar in quotes, with the year first, as in date('2010-12-31'). "+
			"A column of dates needs no date().")
	}
	return &Node{Kind: Date, Name: arg.Name, Value: float64(day.Unix() / (24 * 60 * 60)), At: at}, nil
}

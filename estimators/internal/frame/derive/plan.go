package derive

import (
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// use is what a value is needed as. It decides how a column of the file is read, since a file's columns have no types.
type use int

const (
	asValue     use = iota // a number or a date
	asCategory             // a level
	asID                   // text as it stands
	asCovariate            // a number if all cells are, and otherwise a level
	asTest                 // yes or no
	asPresence             // only whether it is missing
	asItIs                 // nothing tells, so the cells decide
)

func (u use) content() spec.Content {
	switch u {
	case asValue:
		return spec.Temporal
	case asCategory, asTest:
		return spec.Categorical
	case asCovariate:
		return spec.Inferred
	}
	return spec.Identifier
}

func useOf(content spec.Content) use {
	switch content {
	case spec.Categorical:
		return asCategory
	case spec.Identifier:
		return asID
	case spec.Inferred:
		return asCovariate
	}
	return asValue
}

// term is a node of an expression, for one use. A derived column's name is replaced by the term of its expression.
type term struct {
	*expression.Node
	of   *definition
	use  use
	args []*term
	// untyped says that the term only passes on cells of the file, so that nothing in the expression gives its type.
	untyped bool
	// input asks for the file's column, where the node is one.
	input table.Request
}

func (t *term) refuse(format string, args ...any) *result.Refusal {
	return t.of.refuse("bad-expression", t.At, format, args...)
}

// output is a column that the fit asks for.
type output struct {
	table.Request
	of   *definition
	term *term
}

// Plan says what to read from a file, and what to compute from that.
type Plan struct {
	// Requests are the file's columns that the fit needs, as they are or as inputs.
	Requests []table.Request
	// EventsOptional says that the fit has a use for an event column whose rows are all alike.
	EventsOptional bool

	*scope
	// terms has each term after those that it needs.
	terms   []*term
	outputs []output
	planned map[useOfName]*term
	leaning map[*definition]use
}

type useOfName struct {
	// name is the place in the scope's names.
	name int
	use  use
}

func newPlan(s *scope) *Plan {
	return &Plan{scope: s, planned: map[useOfName]*term{}, leaning: map[*definition]use{}}
}

// Plan divides the wanted columns into the file's and the derived ones.
func (p *Program) Plan(header []string, wanted []table.Request) (*Plan, error) {
	plan := newPlan(newScope(p.columns, header))
	for _, d := range p.all {
		if err := plan.check(d, nil); err != nil {
			return nil, err
		}
		if d.isFilter() {
			request := table.Request{Field: filterKey, Name: filterKey, Content: spec.Numeric}
			plan.outputs = append(plan.outputs, output{Request: request, of: d, term: plan.add(d, d.root, asTest)})
		}
	}
	for _, request := range wanted {
		if err := plan.want(request); err != nil {
			return nil, err
		}
	}
	plan.requestInputs()
	return plan, nil
}

func (p *Plan) want(r table.Request) error {
	places := table.Find(p.names, r.Name)
	near, _ := words.Nearest(r.Name, p.names)
	switch {
	case len(places) == 0 && slices.Contains(p.names[:len(p.columns)], near):
		return refuse.Column("unknown-column", r.Field, r.Name, "there is no column %.80q. Did you mean the derived column %q?",
			say.Name(r.Name), say.Name(near))
	case len(places) == 0 || places[0] >= len(p.columns):
		p.Requests = append(p.Requests, r)
	case len(places) > 1:
		return refuse.Column("repeated-column", r.Field, r.Name, "%s", p.ambiguity(r.Name, places))
	default:
		p.outputs = append(p.outputs, output{Request: r, of: p.columns[places[0]], term: p.addDerived(places[0], useOf(r.Content))})
	}
	return nil
}

// requestInputs asks for the file's columns that the terms name.
// One that is only tested for missing values shares any other reading of it, which saves time and keeps the two alike.
func (p *Plan) requestInputs() {
	own := len(p.Requests)
	for _, onlyPresence := range []bool{false, true} {
		for _, t := range p.terms {
			if t.Kind != expression.Column || (t.use == asPresence) != onlyPresence {
				continue
			}
			t.input = table.Request{Field: t.of.field, Name: p.names[p.found[t.Name]], Content: t.use.content()}
			if onlyPresence {
				p.shareReading(t, own)
			}
			p.Requests = append(p.Requests, t.input)
		}
	}
}

// shareReading looks among the requests, of which the first own are the fit's and the rest are inputs.
func (p *Plan) shareReading(t *term, own int) {
	place := p.found[t.Name]
	i := slices.IndexFunc(p.Requests, func(r table.Request) bool { return slices.Contains(table.Find(p.names, r.Name), place) })
	if i >= 0 {
		t.input.Content = p.Requests[i].Content
	}
	if i >= 0 && (i < own || t.input.Content != spec.Identifier) { // that reading has its own marks of a missing value
		t.use = useOf(t.input.Content)
	}
}

func (p *Plan) addDerived(name int, u use) *term {
	key := useOfName{name, u}
	if p.planned[key] == nil {
		d := p.columns[name]
		p.planned[key] = p.add(d, d.root, u)
	}
	return p.planned[key]
}

// add plans a node and all below it.
func (p *Plan) add(d *definition, node *expression.Node, u use) *term {
	t := &term{Node: node, of: d, use: u, untyped: p.leaningOf(node) == asItIs}
	if node.Kind == expression.Column {
		key := useOfName{p.found[node.Name], u}
		switch {
		case p.derived(node.Name) != nil:
			return p.addDerived(key.name, u)
		case p.planned[key] != nil:
			return p.planned[key]
		}
		p.planned[key] = t
	}
	for i, arg := range node.Args {
		t.args = append(t.args, p.add(d, arg, p.useOfArg(node, i, u)))
	}
	p.terms = append(p.terms, t)
	return t
}

// useOfArg says what a call, whose own use is u, needs an operand as.
func (p *Plan) useOfArg(call *expression.Node, i int, u use) use {
	switch call.Name {
	case "and", "or", "not":
		return asTest
	case "missing":
		return asPresence
	case "==", "!=", "in":
		return p.leaningOf(call.Args[:2]...)
	case "paste":
		if u == asCategory || u == asCovariate {
			return asCategory
		}
		return asID
	case "if":
		return p.useOfBranch(call, i, u)
	}
	return asValue
}

func (p *Plan) useOfBranch(call *expression.Node, i int, u use) use {
	switch leaning := p.leaningOf(call); {
	case i == 0:
		return asTest
	case u == asID || u == asTest: // if(missing(father), 0, father) must keep the id 007
		return u
	case leaning != asItIs || u == asPresence:
		return leaning
	}
	return u
}

// leaningOf says whether the form of some nodes shows them to be values or categories. A bare column shows neither.
func (p *Plan) leaningOf(nodes ...*expression.Node) use {
	for _, node := range nodes {
		leaning := asValue
		switch isCall := node.Kind == expression.Call; {
		case node.Kind == expression.Missing:
			leaning = asItIs
		case node.Kind == expression.Column:
			leaning = p.leaningOfName(node.Name)
		case node.Kind == expression.Text || (isCall && node.Name == "paste"):
			leaning = asCategory
		case isCall && node.Name == "if":
			leaning = p.leaningOf(node.Args[1:]...)
		}
		if leaning != asItIs {
			return leaning
		}
	}
	return asItIs
}

func (p *Plan) leaningOfName(name string) use {
	d := p.derived(name)
	if d == nil {
		return asItIs
	}
	if _, known := p.leaning[d]; !known {
		p.leaning[d] = p.leaningOf(d.root)
	}
	return p.leaning[d]
}

// Explain adds the place in an expression to the refusal of a cell that it needs as a number. Any other error stays as it is.
func (p *Plan) Explain(err error) error {
	var refusal *result.Refusal
	if !errors.As(err, &refusal) || refusal.Code != "not-a-number" || refusal.Column == nil {
		return err
	}
	for _, t := range p.terms {
		if t.use == asValue && t.input.Field == refusal.Field && t.input.Name == *refusal.Column {
			return explained(*refusal, t)
		}
	}
	return err
}

func explained(refusal result.Refusal, t *term) error {
	refusal.Field = t.of.field
	refuse.Reword(&refusal, "%s It is needed as a number or a date in %s. If the column is text, compare it with text in 'quotes'.",
		say.Error(&refusal), t.of.place(t.At))
	return &refusal
}

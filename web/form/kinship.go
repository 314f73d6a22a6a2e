package form

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/web/input"
)

const integrationKey = "integration"

func hasRandomEffects(tree options.Tree) bool {
	return tree.Get("kinship") == true || tree.Get("shared") != nil
}

// preferPropagation chooses expectation propagation for the random effects that may be added later.
// A spec that has some already keeps its own choice, or the default, so that it gives the figures that it gave.
func (f *Form) preferPropagation(s spec.Spec) {
	if f.Takes(integrationKey) && s.Integration == "" && !s.Compare && !hasRandomEffects(f.tree) {
		f.tree.Set(integrationKey, "ep")
	}
}

// applies says whether an option has an effect, given the rest of a tree.
func (f *Form) applies(tree options.Tree, o spec.Option) bool {
	if o.Key == integrationKey && !hasRandomEffects(tree) {
		return false
	}
	return tree.Unmet(f.Model, o) == nil
}

// SpecWith gives the spec with an action turned on. A comparison brings random effects of its own.
func (f *Form) SpecWith(action string) (spec.Spec, error) {
	s, err := f.Spec()
	if err != nil || action == "" {
		return s, err
	}
	tree := convert[options.Tree](s)
	tree.Set(action, true)
	if action == "compare" {
		tree.Set(integrationKey, f.tree.Get(integrationKey))
	}
	return tree.Spec()
}

// Files names the inputs that the form takes beside the data. A relationship file is one only for a kinship effect.
func (f *Form) Files() []string {
	unused := func(role string) bool { return role == input.Relationship && f.tree.Get("kinship") != true }
	return slices.DeleteFunc(slices.Clone(f.Model.Files), unused)
}

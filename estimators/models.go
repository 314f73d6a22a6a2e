package estimators

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/cox"
	"github.com/kinfrail/kinfrail/estimators/describe"
	"github.com/kinfrail/kinfrail/estimators/hierarchical"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/kinship"
	"github.com/kinfrail/kinfrail/estimators/longevity"
	"github.com/kinfrail/kinfrail/estimators/multistate"
	"github.com/kinfrail/kinfrail/estimators/relative"
	"github.com/kinfrail/kinfrail/estimators/shared"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/estimators/twins"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

var models = []*fitting.Model{
	relative.Model,
	shared.Model,
	hierarchical.Model,
	twins.Model,
	multistate.Model,
	cox.Model,
	kinship.Model,
	longevity.Model,
	describe.Model, // last, so that a guess of the model prefers any other that suits as well
}

// Models declares each model: its columns' roles and its options.
func Models() []spec.Declaration {
	var all []spec.Declaration
	for _, m := range models {
		all = append(all, declaration(m))
	}
	return all
}

// declaration adds the options that every model has.
func declaration(m *fitting.Model) spec.Declaration {
	d := m.Declaration
	d.Options = slices.Concat(d.Options, derive.Options(), table.Options(d), []spec.Option{{
		Key: "simulated", Label: "The data are simulated", Kind: spec.KindFlag, Advanced: true,
		Help: "Labels the result as coming from simulated data.",
	}})
	return d
}

func find(name string) (*fitting.Model, error) {
	var names []string
	for _, m := range models {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	if name == "" {
		return nil, refuse.Field("unknown-model", "model", `no "model" is given. Choose from %s.`, say.Quoted(say.Name, names, len(names)))
	}
	return nil, refuse.Field("unknown-model", "model", "there is no model %.80q. %s", say.Name(name), say.Suggest(say.Name, name, names))
}

package estimators

import (
	"github.com/kinfrail/kinfrail/estimators/multistate"
	"github.com/kinfrail/kinfrail/estimators/twins"
)

func init() { models = append(models, twins.Model, multistate.Model) }

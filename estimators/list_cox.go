package estimators

import (
	"github.com/kinfrail/kinfrail/estimators/kinship"
)

func init() { models = append(models, kinship.Model) }

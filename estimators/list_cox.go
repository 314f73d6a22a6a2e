package estimators

import (
	"github.com/kinfrail/kinfrail/estimators/cox"
	"github.com/kinfrail/kinfrail/estimators/kinship"
	"github.com/kinfrail/kinfrail/estimators/longevity"
)

func init() { models = append(models, cox.Model, kinship.Model, longevity.Model) }

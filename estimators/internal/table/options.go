package table

import "github.com/kinfrail/kinfrail/estimators/spec"

// Options declares the keys that say how a model's files are read.
func Options(spec.Declaration) []spec.Option {
	return []spec.Option{{Key: "read.separator", Label: "Separator", Kind: spec.KindText, Advanced: true, Help: "The character between cells."}}
}

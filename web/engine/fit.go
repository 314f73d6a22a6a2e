package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/input"
)

// fit keeps the dataset for as long as the files are the same.
func (e *Engine) fit(ctx context.Context, r Request) (fit *estimators.Result, err error) {
	e.recent = nil
	if e.dataset == nil || !maps.Equal(e.files, r.Inputs) {
		in := estimators.Inputs{Data: e.file(r.Inputs[input.Data], input.Data), Pedigree: e.file(r.Inputs[input.Pedigree], input.Pedigree)}
		for _, f := range FilesOf(input.LifeTable, r.Inputs) {
			in.MoreLifeTables = append(in.MoreLifeTables, e.file(f, input.LifeTable))
		}
		for _, f := range FilesOf(input.Relationship, r.Inputs) {
			in.Relationships = append(in.Relationships, e.file(f, input.Relationship))
		}
		e.files = r.Inputs
		if e.dataset, err = estimators.NewDataset(in); err != nil {
			return nil, err
		}
	}
	e.read = map[File]bool{}
	if fit, err = e.dataset.Fit(ctx, r.Spec, e.reporter(r.ID)); err != nil {
		return nil, err
	}
	return fit, e.checkUnchanged(fit.Inputs)
}

// checkUnchanged looks at the files whose columns came from memory, since the user may have edited one and expect that to count.
func (e *Engine) checkUnchanged(inputs []result.Input) error {
	for _, in := range inputs {
		f := e.files[in.Role]
		if f.ID == 0 || e.read[f] {
			continue
		}
		if sum, err := e.hash(f); err != nil || sum != in.SHA256 {
			e.dataset = nil
			return cmp.Or[error](err, refuse.Field("unreadable-file", in.Role, "%q has changed since it was last read. Choose it again.",
				say.Name(f.Name)))
		}
	}
	return nil
}

func (e *Engine) hash(f File) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, e.stream(f, input.Data).Reader)
	return hex.EncodeToString(hash.Sum(nil)), err
}

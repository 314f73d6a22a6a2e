package engine

import (
	"fmt"
	"io"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/web/input"
	"github.com/kinfrail/kinfrail/web/report"
	"github.com/kinfrail/kinfrail/web/saved"
)

// SavedFit is one of the fits of a file that was opened.
type SavedFit struct {
	Spec spec.Spec
	// Result has its long tables cut. The whole one is Size bytes of the output, from Offset.
	Result       *result.Result
	Offset, Size int64
}

// FitSlot names the whole result of a fit, from 0, among the inputs of [SaveFits].
func FitSlot(i int) string { return input.Slot("result", i) }

func (e *Engine) saveFits(r Request) error {
	var results []io.Reader
	for i := range r.Specs {
		results = append(results, e.stream(r.Inputs[FitSlot(i)], "result").Reader)
	}
	return saved.Write(e.host, r.Specs, results)
}

// openFits copies the results into the output, so that they outlive a file that is saved over.
func (e *Engine) openFits(f File) (Reply, error) {
	fits, err := saved.Read(e.stream(f, "fits").Reader)
	if err != nil {
		return Reply{}, err
	}
	var reply Reply
	var offset int64
	for i, fit := range fits {
		whole, err := report.Open(fit.Result)
		if err != nil {
			return Reply{}, fmt.Errorf("in fit %d, %s", i+1, err.Error())
		}
		size, err := e.host.Write(fit.Result)
		if err != nil {
			return Reply{}, err
		}
		reply.Fits = append(reply.Fits, SavedFit{Spec: fit.Spec, Result: report.ForPage(whole), Offset: offset, Size: int64(size)})
		offset += int64(size)
	}
	return reply, nil
}

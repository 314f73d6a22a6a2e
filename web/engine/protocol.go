// Package engine is a worker's side of the page: it takes a request, streams
// the files that it names, and replies. It keeps nothing that it cannot read
// again, so the page may end a worker at any time.
package engine

import (
	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/study"
	"github.com/kinfrail/kinfrail/web/input"
)

// File names bytes that the browser holds: a user's file, or a worker's output.
type File struct {
	ID   int    `json:"id"`
	Name string `json:"name"`
	Size int64  `json:"size"`
	// Offset is where the file starts, if it is only a part of those bytes.
	Offset int64 `json:"offset,omitempty"`
}

// FilesOf lists the files of a role.
func FilesOf(role string, inputs map[string]File) []File {
	var files []File
	for i := 0; inputs[input.Slot(role, i)].ID != 0; i++ {
		files = append(files, inputs[input.Slot(role, i)])
	}
	return files
}

// Op is what a request asks for.
type Op string

// The operations.
const (
	Preview   Op = "preview"   // the start of File, read as Spec says
	Suggest   Op = "suggest"   // a first spec for the whole of File, which keeps what Spec sets
	Derive    Op = "derive"    // the first results of Spec's expressions on File
	Hash      Op = "hash"      // the SHA-256 of File
	Fit       Op = "fit"       // Spec fitted to Inputs; the output is the whole result
	Open      Op = "open"      // the spec, the result or the fits that are saved in File
	SaveFits  Op = "save-fits" // the output is one file of Specs, with their whole results from Inputs
	Predict   Op = "predict"   // the answer to Question, from the whole result in File; the output is the answer
	Export    Op = "export"    // the part Name of the whole result in File; the output is in Format
	Pack      Op = "pack"      // Inputs, compressed for a link
	Simulate  Op = "simulate"  // the output is the CSV of Preset, with Values and Seed
	Replicate Op = "replicate" // the record of one Replicate of Plan
)

// Request is a message to a worker.
type Request struct {
	ID        int
	Op        Op
	Spec      spec.Spec
	Specs     []spec.Spec
	File      File
	Inputs    map[string]File
	Question  spec.Question
	Format    string
	Name      string
	Preset    string
	Values    map[string]float64
	Seed      uint64
	Plan      study.Plan
	Replicate int
}

// Reply is a message from a worker. One with Progress is followed by others.
type Reply struct {
	ID         int
	Progress   *estimators.Progress
	Refusal    *result.Refusal
	Preview    *result.Preview
	Suggestion *result.Suggestion
	Derived    []result.DerivedPreview
	SHA256     string
	Spec       *spec.Spec
	// Result has its long tables cut.
	Result *result.Result
	Fits   []SavedFit
	Export Exported
	Record *study.Record
	// Packed is by slot.
	Packed map[string][]byte
}

// Exported describes the output of [Export].
type Exported struct {
	Name, MIME string
	// Individual says that it holds rows about single people or families.
	Individual bool
}

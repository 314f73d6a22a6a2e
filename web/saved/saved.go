// Package saved writes and reads the file that holds all of a user's fits:
//
//	{"kinfrail": 1, "fits": [{"spec": {...}, "result": {...}}, ...]}
//
// A spec is as the user gave it, and a result is whole. Format 1 must be read for ever.
package saved

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// MaxFits is the most fits that the page, and so a file, holds.
	MaxFits = 20
	// MaxBytes is the size of the largest file that [Read] takes.
	MaxBytes = 512 << 20

	byteOrderMark = "\ufeff"
)

// Fit is one fit of a file. Its result is still JSON.
type Fit struct {
	Spec   spec.Spec
	Result []byte
}

// Write writes each spec with the result at the same place.
func Write(w io.Writer, specs []spec.Spec, results []io.Reader) error {
	parts := []io.Reader{strings.NewReader(fmt.Sprintf(`{"kinfrail":%d,"fits":[`, spec.Version))}
	separator := "\n"
	for i, s := range specs {
		s.Kinfrail = spec.Version
		text, err := json.Marshal(s)
		if err != nil {
			return err
		}
		opening := separator + `{"spec":` + string(text) + ",\n" + `"result":`
		parts = append(parts, strings.NewReader(opening), unmarked(results[i]), strings.NewReader("}"))
		separator = ",\n"
	}
	parts = append(parts, strings.NewReader("\n]}\n"))
	size, err := io.Copy(w, io.MultiReader(parts...))
	if err == nil && size > MaxBytes {
		return refuse.Field("too-large", "fits", "these fits take more than %s bytes, and the file would not open again. "+
			"Remove some, or export each result alone.", say.Whole(MaxBytes))
	}
	return err
}

// unmarked drops a byte-order mark, which an editor may have added.
func unmarked(file io.Reader) io.Reader {
	text := bufio.NewReader(file)
	if start, _ := text.Peek(len(byteOrderMark)); string(start) == byteOrderMark {
		_, _ = text.Discard(len(byteOrderMark)) // they were just read
	}
	return text
}

// Is tells such a file from a spec or a single result, by its first keys.
func Is(file io.Reader) bool {
	decoder := json.NewDecoder(unmarked(file))
	next := func() json.Token {
		token, _ := decoder.Token() // there is none after a fault
		return token
	}
	opening, key := next(), next()
	if key == "kinfrail" {
		_, key = next(), next()
	}
	return opening == json.Delim('{') && key == "fits"
}

// Read gives the fits of a file. It refuses one that is damaged or of a newer format.
func Read(file io.Reader) ([]Fit, error) {
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxBytes {
		return nil, refuse.Field("too-large", "fits", "the file is larger than the limit of %s bytes.", say.Whole(MaxBytes))
	}
	var stored struct {
		Kinfrail int
		Fits     []struct{ Spec, Result json.RawMessage }
	}
	err = json.Unmarshal(bytes.TrimPrefix(data, []byte(byteOrderMark)), &stored)
	switch {
	case stored.Kinfrail > spec.Version:
		return nil, refuse.Field("unknown-version", "fits", "the file has format version %s, "+
			"and this program reads version %d. Use a newer kinfrail.", say.Integer(stored.Kinfrail), spec.Version)
	case err != nil:
		return nil, damaged("%s", say.Error(err))
	case stored.Kinfrail < 1:
		return nil, damaged(`it lacks the key "kinfrail"`)
	case len(stored.Fits) == 0 || len(stored.Fits) > MaxFits:
		return nil, damaged("it holds %s fits, not 1 to %d", say.Whole(len(stored.Fits)), MaxFits)
	}
	var fits []Fit
	for i, f := range stored.Fits {
		if f.Spec == nil || f.Result == nil {
			return nil, damaged("fit %s lacks its spec or its result", say.Integer(i+1))
		}
		s, err := estimators.ParseSpec(f.Spec)
		if err != nil {
			return nil, damaged("in fit %s, %s", say.Integer(i+1), say.Error(err))
		}
		fits = append(fits, Fit{Spec: s, Result: f.Result})
	}
	return fits, nil
}

func damaged(format string, args ...any) error {
	return refuse.Field("damaged-fits", "fits", "the file of fits is damaged (%.300s). Save it again, or repeat the fits.",
		say.Text(format, args...))
}

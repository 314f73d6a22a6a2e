// Package dataset holds what the readers of Stata's, SPSS's and Excel's files share.
package dataset

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// MaxTextBytes is how much of a text is kept: one byte more than a cell may hold, so that a longer one is seen.
const MaxTextBytes = 1<<16 + 1

// The limits on what a file may declare.
const (
	MaxVariables = 50_000
	MaxRowBytes  = 16 << 20
	// MaxPartBytes bounds the parts that are kept in memory, such as the value labels.
	MaxPartBytes = 256 << 20
)

// Dictionary describes a data set. Its texts are in the file's own encoding.
type Dictionary struct {
	// Format names the format for the user: "Stata 118".
	Format string
	// Encoding is as the file names it, or empty if it does not.
	Encoding string
	// Rows is what the file declares, or −1.
	Rows      int64
	Variables []Variable
	// Weight is the variable by which the file asks to weight its rows, or −1.
	Weight int
}

// Variable is one column.
type Variable struct {
	Name   string
	IsText bool
	// Single says that numbers are stored in four bytes, which hold about seven digits.
	Single bool
	// Seconds turns a date into seconds since 1970. It is nil for other variables.
	Seconds func(stored float64) float64
	// Labels are complete once [Reader.End] has returned.
	Labels []Label
}

// Label names a value: Number, or in a variable of text, Code.
type Label struct {
	Number     float64
	Code, Text string
}

// Reader reads a data set once, from its start to its end.
type Reader interface {
	Dictionary() *Dictionary
	// Keep says which variables will be asked for, and in how many rows at most. It comes before Next.
	Keep(variables []bool, rows int64)
	// Next moves to the next row, or gives io.EOF.
	Next() error
	// Number is NaN for every kind of missing value.
	Number(variable int) float64
	// Text is empty for a missing value, and valid until the next call.
	Text(variable int) []byte
	// End passes over the remaining rows if it must, to read what follows them.
	End() error
}

type fault struct{ why say.Message }

func (f *fault) Error() string { return f.why.String() }

// Fault says why a file cannot be read.
func Fault(format string, args ...any) error { return &fault{say.Text(format, args...)} }

// Why gives the message of a [Fault], or else the text of the error.
func Why(err error) say.Message {
	if f, ok := errors.AsType[*fault](err); ok {
		return f.why
	}
	return say.Error(err)
}

// Stored is a size or a code from a file's own structure, in digits alone.
func Stored[T int | int64](n T) say.Message { return say.Setting(strconv.FormatInt(int64(n), 10)) }

// Rows is the count of rows that a file declares or has given, in digits alone.
func Rows(n int64) say.Message {
	return say.Message{Kind: result.KindCount, Text: strconv.FormatUint(uint64(n), 10)}
}

// AppendNumber spells a stored number in its shortest form, and a whole one in digits alone, so that it may serve as an id.
func AppendNumber(to []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(to, int64(x), 10)
	case size >= 1e21 || size < 1e-6:
		return strconv.AppendFloat(to, x, 'E', -1, 64)
	}
	return strconv.AppendFloat(to, x, 'f', -1, 64)
}

// AppendDate spells seconds since 1970 as an ISO date, with the time of day unless it is midnight.
func AppendDate(to []byte, seconds float64) []byte {
	const farthest = 1e13 // past any calendar, and yet a year that can be written
	whole, layout := int64(math.Round(max(-farthest, min(seconds, farthest)))), time.DateTime
	if whole%86400 == 0 {
		layout = time.DateOnly
	}
	return time.Unix(whole, 0).UTC().AppendFormat(to, layout)
}

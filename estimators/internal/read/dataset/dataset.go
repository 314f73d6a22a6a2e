// Package dataset holds what the readers of Stata's and SPSS's files share.
package dataset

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

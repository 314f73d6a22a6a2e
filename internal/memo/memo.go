// Package memo lets a front end that fits one file many times spare the library some of its reading.
package memo

import "io"

// Memo is what the reader of tables has kept of one file. Its zero value holds nothing. It serves one fit at a time.
type Memo struct {
	// Kept belongs to that reader.
	Kept any
}

// Reader reads a file from its start. Every Reader with the same Memo must be of the same file.
type Reader struct {
	io.Reader
	Memo *Memo
}

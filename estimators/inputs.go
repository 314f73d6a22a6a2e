package estimators

import "io"

// File is an input. It is read once, as a stream.
type File struct {
	// Name is for messages and the result. Its ending helps to tell a .fam or .ped file.
	Name   string
	Reader io.Reader
	// Size is in bytes, for the progress of reading, or 0 if unknown.
	Size int64
}

// Inputs are what a fit reads, and where it reports.
type Inputs struct {
	Data File
	// LifeTable, if it has a Reader, replaces the built-in United States table.
	LifeTable File
	// Pedigree, if it has a Reader, is joined to the data by id.
	Pedigree File
	// Progress, if set, is called a few times a second, never by two goroutines at once.
	Progress func(Progress)
}

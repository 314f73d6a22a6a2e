package estimators

import (
	"io"
)

// File is an input. [Fit] reads it once, as a stream.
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
	// MoreLifeTables are read with it, or in its place, where the table comes as several files, such as one for each sex.
	MoreLifeTables []File
	// Pedigree, if it has a Reader, is joined to the data by id.
	Pedigree File
	// Relationships list pairs of people with their kinship coefficients, in place of a pedigree. KING writes them as two files.
	Relationships []File
	// Progress, if set, is called a few times a second, never by two goroutines at once. A [Dataset] takes it with each fit.
	Progress func(Progress)
}

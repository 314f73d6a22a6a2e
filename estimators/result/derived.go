package result

// DerivedPreview is what a derived column, or the filter, gives at the start of a file.
type DerivedPreview struct {
	// Field is "derive." and the column's name, or "filter".
	Field string `json:"field"`
	PreviewColumn
	// First holds the results of the first rows. A missing one is empty.
	First []string `json:"first"`
	// Rows counts the rows that were tried, Missing those with no result, and True those whose result is 1.
	Rows    int `json:"rows"`
	Missing int `json:"missing"`
	True    int `json:"true"`
	// Doubts name the values that the expression looks for, and that none of those rows has.
	Doubts []string `json:"doubts,omitempty"`
	// Problem says why there are no results, or is nil.
	Problem *Refusal `json:"problem,omitempty"`
}

package result

// Input says which file was read, and how.
type Input struct {
	// Role is "data", "life_table", "pedigree" or "relationship".
	Role   string `json:"role"`
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	// BuiltIn marks the life table that comes with the program.
	BuiltIn bool  `json:"built_in,omitempty"`
	Bytes   int64 `json:"bytes"`
	// Reading lists what was detected or given, such as the separator.
	Reading []Setting `json:"reading"`
	// Columns lists the columns that were kept, with their types.
	Columns []ColumnType `json:"columns"`
	// Dropped counts the rows that were left out, by reason.
	Dropped []Dropped `json:"dropped"`
}

// Setting is one decision about how a file is read.
type Setting struct {
	// Key is the spec's key that overrides it: "read.separator".
	Key   string `json:"key"`
	Label string `json:"label"`
	Value string `json:"value"`
}

// ColumnType is a column's name and what it was read as: "number", "date", "category" or "id".
type ColumnType struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

// Dropped counts the rows left out for one reason.
type Dropped struct {
	Reason string `json:"reason"`
	Rows   int    `json:"rows"`
}

// Preview is the start of a file, for choosing its columns.
type Preview struct {
	Reading []Setting `json:"reading"`
	// Sheets are a workbook's sheets.
	Sheets  []string        `json:"sheets,omitempty"`
	Columns []PreviewColumn `json:"columns"`
	Rows    [][]string      `json:"rows"`
}

// PreviewColumn describes a column from the start of its file.
type PreviewColumn struct {
	ColumnType
	// Values are its distinct values, where there are few.
	Values []string `json:"values,omitempty"`
}

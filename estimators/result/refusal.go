package result

// Refusal is the error for data or a spec that cannot be fitted. Its message
// names the cause and says what would mend it.
type Refusal struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	// Line is the line of the file, from 1, or nil.
	Line *int `json:"line"`
	// Column is the name of the file's column, or nil.
	Column *string `json:"column"`
	// Field is the key of the spec that is concerned, such as "columns.time",
	// or the input: "data", "life_table", "pedigree" or "relationship".
	Field string `json:"field,omitempty"`
	// Parts is what Message was written from.
	Parts *Message `json:"parts,omitempty"`
}

func (r *Refusal) Error() string { return r.Message }

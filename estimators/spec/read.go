package spec

// Reading overrides what is detected about one file.
type Reading struct {
	// Format is "table", with a header, or "fam": a PLINK or LINKAGE pedigree.
	Format string `json:"format,omitempty"`
	// Sheet is the name of a workbook's sheet, or its number from 1.
	Sheet string `json:"sheet,omitempty"`
	// HiddenRows is "keep" or "skip": what becomes of the rows that a sheet hides or filters out.
	HiddenRows string `json:"hidden_rows,omitempty"`
	// Encoding is such as "utf-8" or "windows-1252".
	Encoding string `json:"encoding,omitempty"`
	// Separator is "comma", "semicolon", "tab", "pipe" or "space".
	Separator string `json:"separator,omitempty"`
	// HeaderLine is the line of the columns' names, and LastLine the last that is read, from 1.
	HeaderLine int `json:"header_line,omitempty"`
	LastLine   int `json:"last_line,omitempty"`
	// RowNames is "yes" where each row starts with a cell that the header does not name, or "no".
	RowNames string `json:"row_names,omitempty"`
	// Decimal is "point" or "comma".
	Decimal string `json:"decimal,omitempty"`
	// Dates is "day-first", "month-first", or "none" to read 20010131 as a number.
	Dates string `json:"dates,omitempty"`
	// Case is "keep" where letter case always tells categories apart, or "ignore" where it never does.
	Case string `json:"case,omitempty"`
	// Missing lists further marks of a missing value, by column.
	Missing map[string][]Value `json:"missing,omitempty"`
	// Sex maps codes to "male", "female" or "unknown".
	Sex map[string]Value `json:"sex,omitempty"`
	// Zygosity maps codes to "MZ", "DZ" or "unknown".
	Zygosity map[string]Value `json:"zygosity,omitempty"`
	// Pairs says that a row holds both twins, in columns such as age1 and age2.
	Pairs bool `json:"pairs,omitempty"`
	// Measure is what a life table's figures are: "rate", "qx", "px", "lx" or "deaths".
	Measure string `json:"measure,omitempty"`
	// Unit is that of a life table's figures: "per-year", "per-day", "per-100", "per-1000" or "per-100000".
	Unit string `json:"unit,omitempty"`
	// Columns maps a role to its column in a life table, or in a pedigree that names it otherwise than the data.
	Columns map[string]Value `json:"columns,omitempty"`
}

package result

// Curve is one plot.
type Curve struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Note says how to read the plot.
	Note   string `json:"note,omitempty"`
	XLabel string `json:"x_label"`
	YLabel string `json:"y_label"`
	// LogY asks for a logarithmic vertical axis.
	LogY   bool     `json:"log_y,omitempty"`
	Series []Series `json:"series"`
	// LogX asks for a logarithmic horizontal axis.
	LogX bool `json:"log_x,omitempty"`
	// RiskTimes are the places at which the numbers at risk stand beneath the plot.
	RiskTimes []float64 `json:"risk_times,omitempty"`
	// NoteParts is what Note was written from.
	NoteParts Message `json:"note_parts,omitzero"`
	// Shows says what the curve is of, where that bears on how it is read.
	Shows Quantity `json:"shows,omitempty"`
}

// Quantity is what a curve shows.
type Quantity string

const (
	// NetRisk is a survival or a risk that holds only if no other cause acts.
	NetRisk Quantity = "net-risk"
	// Incidence is a risk that allows for the other causes.
	Incidence Quantity = "incidence"
)

// Series is one line of a plot, with a pointwise band if it has Lower and Upper.
type Series struct {
	Name string `json:"name"`
	// Step says that each value holds until the next X.
	Step bool `json:"step,omitempty"`
	// Reference marks a line to compare with, which is drawn more quietly.
	Reference bool      `json:"reference,omitempty"`
	X         []float64 `json:"x"`
	Y         []Figure  `json:"y"`
	Lower     []Figure  `json:"lower,omitempty"`
	Upper     []Figure  `json:"upper,omitempty"`
	// AtRisk holds the number at risk at each of the curve's RiskTimes.
	AtRisk []float64 `json:"at_risk,omitempty"`
	// Checks says that this reference line checks the line before it, as a curve with no model checks a fitted one.
	Checks bool  `json:"checks,omitempty"`
	Basis  Basis `json:"basis,omitzero"`
}

// Table is a table whose cells are each a string, a finite float64, a bool or nil.
type Table struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Note  string `json:"note,omitempty"`
	// Individual says that the rows are about single people or families.
	Individual bool     `json:"individual,omitempty"`
	Columns    []string `json:"columns"`
	Rows       [][]any  `json:"rows"`
	// NoteParts is what Note was written from.
	NoteParts Message `json:"note_parts,omitzero"`
	// Bases has one value a row. A table about individuals has none.
	Bases []RowBasis `json:"bases,omitempty"`
	// RowsCut counts the rows that this copy, which was made for showing, leaves out.
	RowsCut int `json:"rows_cut,omitempty"`
}

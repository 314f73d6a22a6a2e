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
}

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
}

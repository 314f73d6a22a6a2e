package terms

import "github.com/kinfrail/kinfrail/estimators/internal/sample"

// excerptRows is enough to place the first and the last decile of a linear predictor.
const excerptRows = 500

// Excerpt gives each column's values in a sample of the rows, or nil for each once X has been given away.
func (d *Design) Excerpt() [][]float64 {
	columns := make([][]float64, d.Width())
	if len(d.X) == 0 {
		return columns
	}
	keys := make(sample.Keys, len(d.X)/d.Width())
	for i := range keys {
		keys[i] = sample.OfValues(0, d.Row(i)...)
	}
	for i, weight := range keys.Weights(nil, excerptRows) {
		if weight == 0 {
			continue
		}
		for j, x := range d.Row(i) {
			columns[j] = append(columns[j], x)
		}
	}
	return columns
}

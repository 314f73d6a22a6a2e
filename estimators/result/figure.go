package result

import (
	"encoding/json"
	"math"
)

// Figure is a number that may not exist. Its zero value is null in JSON.
type Figure struct {
	Value float64
	Valid bool
}

// Of makes a figure, which does not exist if x is NaN or infinite.
func Of(x float64) Figure {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Figure{}
	}
	if x == 0 {
		x = 0 // not −0
	}
	return Figure{Value: x, Valid: true}
}

// Or gives the value, or fallback if there is none.
func (f Figure) Or(fallback float64) float64 {
	if f.Valid {
		return f.Value
	}
	return fallback
}

// MarshalJSON writes a number or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Valid {
		return []byte("null"), nil
	}
	return json.Marshal(f.Value)
}

// UnmarshalJSON reads a number or null.
func (f *Figure) UnmarshalJSON(data []byte) error {
	*f = Figure{Valid: string(data) != "null"}
	return json.Unmarshal(data, &f.Value)
}

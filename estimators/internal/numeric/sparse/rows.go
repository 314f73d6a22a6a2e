package sparse

// Rows is a matrix that holds only its entries that are not 0, as suits the columns of a category with many levels.
type Rows struct {
	// Row i has the entries from Start[i] to Start[i+1] − 1, in the order of their columns.
	Start   []int32
	Columns []int32
	Values  []float64
}

// A matrix gains by being sparse from this many columns, and up to this share of entries that are not 0.
const narrowest, fullest = 16, 0.25

// RowsOf gives x, which is stored by rows of that width. It gives nil where x is too narrow or too full to gain by it.
func RowsOf(x []float64, width int) *Rows {
	if width < narrowest {
		return nil
	}
	return rowsFrom(x, make([]float64, width))
}

// ShiftedRows is like [RowsOf] for x − origin, where a column's origin is the value that most of its rows have,
// or else its mean.
func ShiftedRows(x, mean []float64) (r *Rows, origin []float64) {
	if len(mean) < narrowest {
		return nil, nil
	}
	origin = commonest(x, mean)
	return rowsFrom(x, origin), origin
}

func rowsFrom(x, origin []float64) *Rows {
	width := len(origin)
	r, most := &Rows{Start: []int32{0}}, int(fullest*float64(len(x)))
	for ; len(x) > 0; x = x[width:] {
		for j, value := range x[:len(origin)] {
			if value != origin[j] {
				r.Columns, r.Values = append(r.Columns, int32(j)), append(r.Values, value-origin[j])
			}
		}
		if len(r.Values) > most {
			return nil
		}
		r.Start = append(r.Start, int32(len(r.Values)))
	}
	return r
}

// Row gives the entries of a row that are not 0.
func (r *Rows) Row(i int) (columns []int32, values []float64) {
	from, to := r.Start[i], r.Start[i+1]
	return r.Columns[from:to], r.Values[from:to]
}

// AddSquare adds weight·z·zᵀ, where z is a row, to the lower triangle of sum, which is stored by rows of that width.
func (r *Rows) AddSquare(sum []float64, width, i int, weight float64) {
	columns, values := r.Row(i)
	for a, j := range columns {
		row, weighted := sum[int(j)*width:], weight*values[a]
		for b, k := range columns[:a+1] {
			row[k] += weighted * values[b]
		}
	}
}

// commonest gives, for each column of x, the value that most rows have, or the column's fallback if there is none.
// It finds them by Boyer and Moore's majority vote.
func commonest(x, fallback []float64) []float64 {
	width := len(fallback)
	leader, votes := make([]float64, width), make([]int, width)
	for rest := x; len(rest) > 0; rest = rest[width:] {
		for j, value := range rest[:width] {
			switch {
			case value == leader[j]:
				votes[j]++
			case votes[j] == 0:
				leader[j], votes[j] = value, 1
			default:
				votes[j]--
			}
		}
	}
	clear(votes)
	for rest := x; len(rest) > 0; rest = rest[width:] {
		for j, value := range rest[:width] {
			if value == leader[j] {
				votes[j]++
			}
		}
	}
	for j := range leader {
		if 2*votes[j]*width <= len(x) {
			leader[j] = fallback[j]
		}
	}
	return leader
}

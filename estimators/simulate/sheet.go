package simulate

import (
	"io"
	"iter"
	"math"
	"strconv"
)

// sheet holds the rows that are not yet written.
type sheet struct {
	text []byte
	rows int
	// ids counts the ids given out so far: a pedigree's people, who need not all have a row, or genomes.
	ids int
	// lost says that the current cluster is not seen, as where a member did not live to entry. It is drawn again.
	lost bool
	// refusal ends the drawing, where only a draw can show that the values are impossible.
	refusal error
}

// undo goes back to the start of a cluster.
func (s *sheet) undo(before sheet) {
	before.text = s.text[:len(before.text)]
	*s = before
}

// flush writes the rows if they fill at least that many bytes.
func (s *sheet) flush(w io.Writer, least int) error {
	if len(s.text) < least {
		return nil
	}
	_, err := w.Write(s.text)
	s.text = s.text[:0]
	return err
}

func (s *sheet) word(text string) { s.text = append(append(s.text, text...), ',') }

func (s *sheet) whole(n int) { s.text = append(strconv.AppendInt(s.text, int64(n), 10), ',') }

// hundredths writes x to two decimals, and gives the value that it wrote.
func (s *sheet) hundredths(x float64) float64 {
	n := int64(math.Round(x * 100))
	x = float64(n) / 100
	if n < 0 {
		s.text, n = append(s.text, '-'), -n
	}
	s.text = append(strconv.AppendInt(s.text, n/100, 10), '.', byte('0'+n/10%10), byte('0'+n%10), ',')
	return x
}

// time writes t to seven digits, or in full where that keeps it apart from any of the times near it.
func (s *sheet) time(t float64, near ...float64) {
	digits := 7
	for _, other := range near {
		if math.Abs(float64(t)-other) < 1e-4*t {
			digits = -1
		}
	}
	if t == math.Trunc(t) && t < 1e7 {
		s.whole(int(t))
		return
	}
	s.text = append(strconv.AppendFloat(s.text, t, 'g', digits, 64), ',')
}

func (s *sheet) flag(on bool) {
	if on {
		s.word("1")
	} else {
		s.word("0")
	}
}

// rowsOf goes through n rows of a cluster. It starts each with the cluster's number, and ends it.
func (s *sheet) rowsOf(cluster, n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range n {
			s.whole(cluster + 1)
			if !yield(i) {
				return
			}
			s.endRow()
		}
	}
}

// endRow fills in the last column, which marks the row as simulated.
func (s *sheet) endRow() {
	s.text = append(s.text, "1\n"...)
	s.rows++
}

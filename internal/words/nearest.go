package words

import (
	"strings"
)

// Nearest gives the candidate that is fewest edits away, if it is close enough to be a slip.
func Nearest(name string, candidates []string) (string, bool) {
	a := []rune(strings.ToLower(name))
	best, fewest := "", max(1, min(len(a)/3+1, len(a)-1, 4))+1
	for _, c := range candidates {
		b := []rune(strings.ToLower(c))
		if max(len(a)-len(b), len(b)-len(a)) >= fewest || len(a) > 200 {
			continue
		}
		if d := editDistance(a, b); d < fewest {
			best, fewest = c, d
		}
	}
	return best, best != ""
}

// editDistance is Levenshtein's.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

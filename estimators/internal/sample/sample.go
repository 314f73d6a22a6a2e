// Package sample is the one rule by which the program draws from its data. A unit, such as a cluster or a row,
// is known by its id, or with no id by its contents, and never by its place. So no figure depends on the order of the rows.
package sample

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Keys has one value a unit. Units with the same key must be interchangeable.
type Keys []uint64

// OfID gives the key of an id. Whole numbers keep their order, and come before all other ids.
func OfID(id string) uint64 {
	var number, digest uint64
	whole := len(id) <= 18 && (len(id) == 1 || (id != "" && id[0] != '0'))
	for _, b := range []byte(id) {
		whole = whole && b-'0' <= 9
		number = 10*number + uint64(b-'0')
	}
	if whole {
		return number
	}
	for _, b := range []byte(id) {
		digest = Mix(digest, uint64(b))
	}
	return digest | 1<<63
}

// OfValues folds some of a unit's contents into its key, which starts as 0.
func OfValues(key uint64, values ...float64) uint64 {
	for _, x := range values {
		key = (key<<23 | key>>41 ^ math.Float64bits(x)) * golden
	}
	return Mix(key, 0)
}

// golden is 2⁶⁴ over the golden ratio.
const golden = 0x9e3779b97f4a7c15

// Mix folds a number into a digest, with the finaliser of SplitMix64.
func Mix(digest, value uint64) uint64 {
	z := digest*31 + value + golden
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Order lists the units by their keys. A seeded draw counts through this list, and not through the file.
func (keys Keys) Order() []int32 {
	// Digests are spread evenly, so a counting sort by their first bits leaves only short runs to sort.
	width := min(16, bits.Len(uint(len(keys))))
	order, ends := make([]int32, len(keys)), make([]int32, 1<<width+1)
	for _, key := range keys {
		ends[key>>(64-width)+1]++
	}
	for run := range 1 << width {
		ends[run+1] += ends[run]
	}
	for unit, key := range keys {
		order[ends[key>>(64-width)]] = int32(unit)
		ends[key>>(64-width)]++
	}
	start := int32(0)
	for _, end := range ends[:1<<width] {
		slices.SortFunc(order[start:end], func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
		start = end
	}
	return order
}

// Weights draws a stratified sample of about sizes[s] units from each stratum s, or all of a smaller one. A unit in
// the sample has the weight (units in its stratum)/(those drawn), and any other 0. stratum is nil where there is one,
// and gives −1 for a unit that is left out.
//
// The k-th unit in the order of the keys is drawn if the fractional part of k times the golden ratio is below the share.
// That spreads the sample as evenly as every n-th unit would, but cannot keep step with a pattern in the ids.
func (keys Keys) Weights(stratum func(unit int) int, sizes ...int) []float64 {
	strata, counts := make([]int32, len(keys)), make([]float64, len(sizes))
	for unit := range keys {
		if stratum != nil {
			strata[unit] = int32(stratum(unit))
		}
		if strata[unit] >= 0 {
			counts[strata[unit]]++
		}
	}
	weights, drawn, fractions := make([]float64, len(keys)), make([]float64, len(sizes)), make([]uint64, len(sizes))
	for _, unit := range keys.Order() {
		s := strata[unit]
		if s < 0 {
			continue
		}
		if float64(fractions[s]>>11)/(1<<53)*counts[s] < float64(sizes[s]) {
			weights[unit] = 1
			drawn[s]++
		}
		fractions[s] += golden
	}
	for unit, s := range strata {
		if weights[unit] > 0 {
			weights[unit] = counts[s] / drawn[s]
		}
	}
	return weights
}

// WithCopies says whether a digest is in a sample of about size of that many units. Unlike [Keys.Weights]
// it takes all the units with the same contents or none, so it serves a search for copies.
func WithCopies(digest uint64, units, size int) bool { return digest%uint64(1+units/size) == 0 }

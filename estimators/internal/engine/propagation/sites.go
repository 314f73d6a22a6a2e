package propagation

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
)

// smallGroup is the most sites that may share one effect and still be paired with each other.
// In a larger group the effect is well known, and so ties them little.
const smallGroup = 10

// sites groups the rows that have all the same effects: a person's rows, identical twins,
// or with one shared effect a whole family. Their likelihood is exp(D·f − a·e^f) in the sum f of those effects.
type sites struct {
	// of gives each row's site.
	of    []int32
	count int
	// variables holds each site's effects, one a term, numbered through all the terms.
	variables []int32
	// first[t] is the number of term t's first effect, and the last is the count of them all.
	first []int32
	// pairs lists the sites whose effects are closely tied.
	pairs [][2]int32
}

func newSites(terms []penalised.Term) *sites {
	s := &sites{of: make([]int32, len(terms[0].Node)), first: []int32{0}}
	for t, term := range terms {
		s.first = append(s.first, s.first[t]+int32(term.Graph.Len()))
		numbers := map[[2]int32]int32{}
		for i, node := range term.Node {
			key := [2]int32{s.of[i], node}
			number, seen := numbers[key]
			if !seen {
				number = int32(len(numbers))
				numbers[key] = number
			}
			s.of[i] = number
		}
		s.count = len(numbers)
	}
	s.variables = make([]int32, s.count*len(terms))
	for i, site := range s.of {
		for t, term := range terms {
			s.effects(site)[t] = s.first[t] + term.Node[i]
		}
	}
	s.findPairs(terms)
	return s
}

func (s *sites) effects(site int32) []int32 {
	terms := len(s.first) - 1
	return s.variables[int(site)*terms:][:terms]
}

// findPairs pairs first-degree relatives, and the members of small groups.
func (s *sites) findPairs(terms []penalised.Term) {
	members := make([][]int32, s.first[len(terms)])
	for site := range int32(s.count) {
		for _, variable := range s.effects(site) {
			members[variable] = append(members[variable], site)
		}
	}
	var keys []int64
	join := func(these, those []int32) {
		if max(len(these), len(those)) > smallGroup {
			return
		}
		for _, a := range these {
			for _, b := range those {
				if a != b {
					keys = append(keys, int64(min(a, b))<<32|int64(max(a, b)))
				}
			}
		}
	}
	for _, group := range members {
		join(group, group)
	}
	for t, term := range terms {
		term.Graph.Close(func(i, j int32) { join(members[s.first[t]+i], members[s.first[t]+j]) })
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	s.pairs = make([][2]int32, len(keys))
	for k, key := range keys {
		s.pairs[k] = [2]int32{int32(key >> 32), int32(key)}
	}
}

// pattern lists the entries of the effects' precision, and those of its inverse that the pairs need.
func (s *sites) pattern(terms []penalised.Term, add func(i, j int32)) {
	for t, term := range terms {
		term.Graph.Inverse(func(i, j int32, _ float64) { add(s.first[t]+i, s.first[t]+j) })
	}
	join := func(a, b int32) {
		for _, i := range s.effects(a) {
			for _, j := range s.effects(b) {
				add(i, j)
			}
		}
	}
	for site := range int32(s.count) {
		join(site, site)
	}
	for _, pair := range s.pairs {
		join(pair[0], pair[1])
	}
}

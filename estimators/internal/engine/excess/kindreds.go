package excess

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
)

// Garibotti's rule: a kindred is long-lived if it has too many descendants
// past this percentile of excess longevity, at this level.
const (
	Percentile = 0.97
	Level      = 0.01
)

// maxVisits bounds the walks down from the founders, which overlap where their lines intermarry.
const maxVisits = 1e9

// Class is what a kindred is selected as, and so its members.
type Class int8

// The classes.
const (
	Unselected Class = iota
	Control
	LongLived
)

func (c Class) String() string { return [...]string{"", "control", "long-lived"}[c] }

// Kindred is a founding couple, neither of whom has a known parent, with their descendants.
type Kindred struct {
	// Father and Mother are the founders' ids. One may be unknown, and is then empty.
	Father, Mother string
	// Descendants counts those in the fit, and Exceptional those of them past the percentile.
	Descendants, Exceptional int
	// P is the binomial chance of so many or more.
	P float64
	// Familial is the founders' mean familial excess longevity.
	Familial float64
	Class    Class

	founders [2]int32
	children []int32
}

// Selection is the choice of long-lived kindreds and their controls.
type Selection struct {
	// Kindreds are in order of P.
	Kindreds []Kindred
	// Threshold is the excess longevity at the percentile, and Share that of the people who are past it.
	Threshold, Share float64
	// Class gives each person's, who has one as a child or a grandchild of a kindred's founders.
	Class []Class
}

// Select chooses the kindreds. It gives nil where their lines are too entwined to count.
func Select(ctx context.Context, p *pedigree.Pedigree, l *Longevity) (*Selection, error) {
	own := slices.DeleteFunc(slices.Clone(l.Own), math.IsNaN)
	slices.Sort(own)
	s := &Selection{Threshold: stat.Quantile(Percentile, stat.Empirical, own, nil), Class: make([]Class, p.Len())}
	if past := slices.IndexFunc(own, func(excess float64) bool { return excess > s.Threshold }); past >= 0 {
		s.Share = float64(len(own)-past) / float64(len(own))
	}
	children, kindreds := descent(p)
	seen, visits := make([]int, p.Len()), 0
	var waiting []int32
	for number, k := range kindreds {
		if err := ctx.Err(); err != nil || visits > maxVisits {
			return nil, err
		}
		waiting = append(waiting, k.children...)
		for len(waiting) > 0 {
			person := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			if seen[person] > number {
				continue
			}
			seen[person] = number + 1
			waiting = append(waiting, children[person]...)
			visits++
			if !math.IsNaN(l.Own[person]) {
				k.Descendants++
			}
			if l.Own[person] > s.Threshold {
				k.Exceptional++
			}
		}
		if k.Descendants > 0 {
			k.P, k.Familial = binomialTail(k.Exceptional, k.Descendants, s.Share), k.meanOf(l.Familial)
			s.Kindreds = append(s.Kindreds, k)
		}
	}
	slices.SortStableFunc(s.Kindreds, func(a, b Kindred) int { return cmp.Compare(a.P, b.P) })
	s.classify(children)
	return s, nil
}

// descent gives each person's children, and the founding couples with theirs.
func descent(p *pedigree.Pedigree) (children [][]int32, kindreds []Kindred) {
	none := [2]int32{pedigree.Unknown, pedigree.Unknown}
	children = make([][]int32, p.Len())
	numbers, ids := map[[2]int32]int{}, append([]string{""}, p.IDs...) // an unknown founder is −1
	for person, parents := range p.Parents {
		if p.IDs[person] == "" || parents == none {
			continue
		}
		founding := true
		for _, parent := range parents {
			if parent != pedigree.Unknown {
				children[parent] = append(children[parent], int32(person))
				founding = founding && p.Parents[parent] == none
			}
		}
		if !founding {
			continue
		}
		if _, known := numbers[parents]; !known {
			numbers[parents] = len(kindreds)
			kindreds = append(kindreds, Kindred{Father: ids[parents[0]+1], Mother: ids[parents[1]+1], founders: parents})
		}
		k := &kindreds[numbers[parents]]
		k.children = append(k.children, int32(person))
	}
	return children, kindreds
}

func binomialTail(count, of int, chance float64) float64 {
	if count == 0 {
		return 1
	}
	return mathext.RegIncBeta(float64(count), float64(of-count+1), chance)
}

// meanOf gives the mean over the founders who have a value, and NaN if neither has.
// It is rounded, so that kindreds with the same figure tie in whatever order their sums were added.
func (k Kindred) meanOf(values []float64) float64 {
	var sum, count float64
	for _, founder := range k.founders {
		if founder != pedigree.Unknown && !math.IsNaN(values[founder]) {
			sum, count = sum+values[founder], count+1
		}
	}
	return math.Round(sum/count*1e9) / 1e9
}

// members lists the children and the grandchildren.
func (k Kindred) members(children [][]int32) []int32 {
	members := slices.Clone(k.children)
	for _, child := range k.children {
		members = append(members, children[child]...)
	}
	return members
}

// classify gives each long-lived kindred a control, while there are any: the kindred nearest in number
// of descendants whose founders' familial figure is in the middle half, and which shares no member with a long-lived one.
func (s *Selection) classify(children [][]int32) {
	mark := func(k *Kindred, class Class) {
		k.Class = class
		for _, person := range k.members(children) {
			s.Class[person] = class
		}
	}
	var figures []float64
	var longLived, candidates []*Kindred
	for i := range s.Kindreds {
		k := &s.Kindreds[i]
		if k.P < Level {
			mark(k, LongLived)
			longLived = append(longLived, k)
		}
		if !math.IsNaN(k.Familial) {
			figures = append(figures, k.Familial)
		}
	}
	if figures == nil {
		return
	}
	slices.Sort(figures)
	low, high := stat.Quantile(0.25, stat.Empirical, figures, nil), stat.Quantile(0.75, stat.Empirical, figures, nil)
	for i, k := range s.Kindreds {
		overlaps := slices.ContainsFunc(k.members(children), func(person int32) bool { return s.Class[person] == LongLived })
		if k.Familial >= low && k.Familial <= high && !overlaps {
			candidates = append(candidates, &s.Kindreds[i])
		}
	}
	// Among kindreds of one size, the most typical comes first. The founders' ids break a tie.
	offCentre := func(k *Kindred) float64 { return max(k.Familial-low, high-k.Familial) }
	slices.SortFunc(candidates, func(a, b *Kindred) int {
		return cmp.Or(cmp.Compare(offCentre(a), offCentre(b)), cmp.Compare(a.Father, b.Father), cmp.Compare(a.Mother, b.Mother))
	})
	for _, k := range longLived[:min(len(longLived), len(candidates))] {
		difference := func(c *Kindred) int { return max(c.Descendants-k.Descendants, k.Descendants-c.Descendants) }
		nearest := slices.MinFunc(candidates, func(a, b *Kindred) int { return difference(a) - difference(b) })
		mark(nearest, Control)
		candidates = slices.DeleteFunc(candidates, func(c *Kindred) bool { return c == nearest })
	}
}

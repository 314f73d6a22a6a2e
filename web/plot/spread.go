package plot

import (
	"cmp"
	"math"
	"slices"
)

// sweeps is enough for a chart of some hundred people to come to rest.
const sweeps = 60

// spread moves people along their rows, without changing their order, until parents stand over their children.
func (l *layout) spread() {
	for _, row := range l.rows {
		for i, m := range row {
			m.x = float64(i) - float64(len(row))/2
		}
	}
	for sweep := range sweeps {
		for i := range l.rows {
			if sweep%2 == 0 {
				settle(l.rows[i], (*member).offsetFromParents)
			} else {
				settle(l.rows[len(l.rows)-1-i], (*member).offsetFromChildren)
			}
		}
	}
	left := math.Inf(1)
	for _, m := range l.members {
		left = min(left, m.x)
	}
	for _, m := range l.members {
		m.x -= left
	}
}

func (m *member) offsetFromParents() (offset, weight float64) {
	if m.sibship == nil {
		return 0, 0.001
	}
	return middle(m.sibship.parents) - middle(m.sibship.children), 1
}

func (m *member) offsetFromChildren() (offset, weight float64) {
	for _, s := range m.offspring {
		offset += (middle(s.children) - middle(s.parents)) / float64(len(m.offspring))
	}
	return offset, max(0.001, float64(len(m.offspring)))
}

func extent(people []*member) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for _, m := range people {
		left, right = min(left, m.x), max(right, m.x)
	}
	return left, right
}

func middle(people []*member) float64 {
	left, right := extent(people)
	return (left + right) / 2
}

// settle moves each person as nearly by their offset as keeps neighbours apart
// and couples together: a weighted isotonic regression, by pooling adjacent violators.
func settle(row []*member, wish func(*member) (offset, weight float64)) {
	type pool struct {
		first       int
		sum, weight float64
	}
	var pools []pool
	packed := make([]float64, len(row)) // the places with no room to spare
	for i, m := range row {
		couple := i > 0 && slices.Contains(m.partners, row[i-1])
		if i > 0 {
			packed[i] = packed[i-1] + 1
			if !couple && m.sibship != row[i-1].sibship {
				packed[i] += 0.25
			}
		}
		offset, weight := wish(m)
		p := pool{i, weight * (m.x + offset - packed[i]), weight}
		for n := len(pools); n > 0 && (couple || pools[n-1].sum/pools[n-1].weight > p.sum/p.weight); n-- {
			p = pool{pools[n-1].first, pools[n-1].sum + p.sum, pools[n-1].weight + p.weight}
			pools = pools[:n-1]
			couple = false
		}
		pools = append(pools, p)
	}
	end := len(row)
	for _, p := range slices.Backward(pools) {
		for i := p.first; i < end; i++ {
			row[i].x = packed[i] + p.sum/p.weight
		}
		end = p.first
	}
}

// row is that of the lower parent, under which the sibship's bar runs.
func (s *sibship) row() int {
	return max(s.parents[0].generation, s.parents[len(s.parents)-1].generation)
}

// sideBySide says that the parents are neighbours in one row.
func (s *sibship) sideBySide() bool {
	return len(s.parents) == 2 && s.parents[0].generation == s.parents[1].generation && math.Abs(s.parents[0].x-s.parents[1].x) < 1.01
}

// ends gives a couple's partner who stands in the sibship's row, and the other. Of two in one row, near has fewer partners.
func (s *sibship) ends() (near, far *member) {
	near, far = s.parents[0], s.parents[1]
	if cmp.Or(cmp.Compare(near.generation, far.generation), cmp.Compare(len(far.partners), len(near.partners))) < 0 {
		return far, near
	}
	return near, far
}

// stem is where the line to the children leaves the parents.
func (s *sibship) stem() float64 {
	if len(s.parents) == 1 || s.sideBySide() {
		return middle(s.parents)
	}
	near, far := s.ends()
	return near.x + math.Copysign(0.4, far.x-near.x)
}

// bar is the extent of the line over the children.
func (s *sibship) bar() (left, right float64) {
	left, right = extent(s.children)
	return min(left, s.stem()), max(right, s.stem())
}

// assignLanes gives each bar the first lane that is free along its length.
func (l *layout) assignLanes() {
	slices.SortStableFunc(l.sibships, func(a, b *sibship) int {
		leftA, _ := a.bar()
		leftB, _ := b.bar()
		return cmp.Compare(leftA, leftB)
	})
	taken := make([][]float64, len(l.rows)) // how far each lane of each row is filled
	for _, s := range l.sibships {
		left, right := s.bar()
		lanes := taken[s.row()]
		s.lane = slices.IndexFunc(lanes, func(end float64) bool { return end < left-0.1 })
		if s.lane < 0 {
			s.lane = len(lanes)
			lanes = append(lanes, 0)
		}
		lanes[s.lane] = right
		taken[s.row()] = lanes
	}
}

package relationship

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// maxLinked bounds one block, whose work grows with its cube. maxEntries bounds them all, and so the memory.
	maxLinked  = 3000
	maxEntries = 30_000_000
	// leastPivot is the least variance that a person's effect may keep, given those before it.
	leastPivot = 1e-5
	// notableRidge is the addition to the diagonal from which it may move an estimate by a per cent.
	notableRidge = 0.01
	// mostDegree is the last degree of relationship that is counted. Beyond it an estimate from genotypes is noise.
	mostDegree = 4
)

// ridges are the additions to a block's diagonal that are tried in turn, until it is positive definite.
var ridges = []float64{0, 1e-4, 1e-3, 0.01, 0.03, 0.1}

// floors are the estimates up to which a pair is taken to be unrelated, tried in turn where some are negative.
// KING's manual reads a negative estimate as unrelated. The others are the lower ends of the fourth and the third degree.
var floors = []float64{0, 0.0221, 0.0442}

// Kinship is the relationship matrix of the people in a fit.
type Kinship struct {
	*Matrix
	// Node gives each row's node.
	Node    []int32
	Degrees pedigree.PairCounts
	report.Warnings

	// adjusted says that a notable ridge was needed.
	adjusted bool
}

// group is a set of people who are linked, with their pairs.
type group struct {
	people []int32
	pairs  []pair
}

// Among gives the matrix of the people on some rows of the data.
// Negative estimates stand where the matrix is valid with them, as a covariance of genotypes is. Otherwise they are noise.
func (p *Pairs) Among(ctx context.Context, rows []int32) (*Kinship, error) {
	used := make([]bool, len(p.listed))
	for _, row := range rows {
		used[p.Person.Codes[row]] = true
	}
	k, err := p.above(ctx, math.Inf(-1), rows, used)
	negative := 0
	for _, x := range p.pairs {
		if used[x.first] && used[x.second] && x.kinship < 0 {
			negative++
		}
	}
	if negative == 0 || (err == nil && !k.adjusted) {
		return k, err
	}
	for _, floor := range floors {
		if k, err = p.above(ctx, floor, rows, used); err != nil {
			continue
		}
		further := say.Message{}
		if floor > 0 {
			further = say.Text(" So were those up to %s, whose noise left the matrix invalid or linked too many people.", say.Given(floor))
		}
		k.Warn("negative-kinship", "%s a negative estimate of kinship. Such pairs were taken to be unrelated.%s",
			say.Plural(negative, "pair has", "pairs have"), further)
		break
	}
	return k, err
}

// above gives the matrix of the pairs whose kinship is above a floor.
func (p *Pairs) above(ctx context.Context, floor float64, rows []int32, used []bool) (*Kinship, error) {
	groups, place := p.groups(used, floor)
	if err := p.checkSize(groups); err != nil {
		return nil, err
	}
	k := &Kinship{Matrix: newMatrix()}
	nodes := make([]int32, len(used))
	var raised []string
	largest := 0.0
	for _, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a, kept, node := mergeTwins(g.matrix(place, &k.Degrees))
		names := make([]string, len(kept))
		for i, at := range kept {
			names[i] = p.Person.Levels[g.people[at]]
		}
		b, ridge := invert(a)
		if b == nil {
			return nil, refuse.Field("not-semidefinite", Role, "the kinships among %s cannot all be true: the matrix is far from "+
				"positive semidefinite. Check these people's pairs, and that siblings have 0.25. %s",
				say.Quoted(say.ID, impossible(a, names), mostNamed), p.likelyCause())
		}
		if ridge >= notableRidge {
			raised, largest = append(raised, names[0]), max(largest, ridge)
		}
		start := k.add(b)
		for i, person := range g.people {
			nodes[person] = start + int32(node[i])
		}
	}
	for _, row := range rows {
		k.Node = append(k.Node, nodes[p.Person.Codes[row]])
	}
	k.adjusted = raised != nil
	if k.adjusted {
		k.Warn("relationship-adjusted", "The kinships are not quite positive semidefinite among the relatives of %s. Up to %s was "+
			"added to those people's kinship with themselves.", say.Quoted(say.ID, raised, mostNamed), say.Given(largest/2))
	}
	p.warnOfUnlisted(k, used)
	return k, nil
}

// likelyCause tells by the least estimate whether a threshold has cut the list of pairs.
func (p *Pairs) likelyCause() say.Message {
	switch least := slices.MinFunc(p.pairs, func(a, b pair) int { return cmp.Compare(a.kinship, b.kinship) }).kinship; {
	case least < 0:
		return say.Text("A mixed or poorly genotyped sample seems related to many: leave it out.")
	case least < floors[1]:
		return say.Text("If the small values are noise from genotypes, leave out the pairs under %s.", say.Given(floors[1]))
	}
	return say.Text("A pair that is not listed has 0, so if a threshold left out their more distant relatives, lower it.")
}

func (p *Pairs) warnOfUnlisted(k *Kinship, used []bool) {
	var unlisted []string
	for person, id := range p.Person.Levels {
		if used[person] && !p.listed[person] {
			unlisted = append(unlisted, id)
		}
	}
	if unlisted != nil {
		k.Warn("not-in-relationship", "%s not in the relationship file, and taken to be unrelated to everyone: %s.",
			say.Plural(len(unlisted), "person is", "people are"), say.Quoted(say.ID, unlisted, mostNamed))
	}
}

// groups divides the people who are used. It also gives each one's place in their group.
func (p *Pairs) groups(used []bool, floor float64) ([]group, []int) {
	counts := func(x pair) bool { return used[x.first] && used[x.second] && x.kinship != 0 && x.kinship > floor }
	sets := pedigree.NewSets(len(used))
	for _, x := range p.pairs {
		if counts(x) {
			sets.Join(x.first, x.second)
		}
	}
	of, count := sets.Number()
	groups, place := make([]group, count), make([]int, len(used))
	for person, g := range of {
		if used[person] {
			place[person] = len(groups[g].people)
			groups[g].people = append(groups[g].people, int32(person))
		}
	}
	for _, x := range p.pairs {
		if g := &groups[of[x.first]]; counts(x) {
			g.pairs = append(g.pairs, x)
		}
	}
	return slices.DeleteFunc(groups, func(g group) bool { return g.people == nil }), place
}

func (p *Pairs) checkSize(groups []group) error {
	const cure = `Leave out the most distant pairs, which are as good as unrelated, or keep fewer people with "where".`
	entries := 0.0
	for _, g := range groups {
		size := len(g.people)
		if size > maxLinked {
			return refuse.Field("too-large", Role, "the relationship file links %s people with %q, directly or through others, and "+
				"the limit is %s. "+cure, say.Count(size), p.id(g.people[0]), say.Whole(maxLinked))
		}
		entries += float64(size * size)
	}
	if entries > maxEntries {
		return refuse.Field("too-large", Role, "the groups that the relationship file links are too large together: the squares of "+
			"their sizes add up to over %s. "+cure, say.Whole(maxEntries))
	}
	return nil
}

// matrix gives the group's 2K, and counts its pairs by degree.
func (g group) matrix(place []int, degrees *pedigree.PairCounts) *mat.SymDense {
	a := mat.NewSymDense(len(g.people), nil)
	for i := range g.people {
		a.SetSym(i, i, 1)
	}
	for _, x := range g.pairs {
		a.SetSym(place[x.first], place[x.second], 2*x.kinship)
		if x.first != x.second && x.kinship > 0 && pedigree.Degree(x.kinship) <= mostDegree {
			degrees.Count(len(place), x.first, x.second, pedigree.Degree(x.kinship))
		}
	}
	return a
}

// mergeTwins keeps one of the people whose rows are the same. It gives those who are kept, and each person's place among them.
func mergeTwins(a *mat.SymDense) (merged *mat.SymDense, kept, node []int) {
	n := a.SymmetricDim()
	for i := range n {
		twin := slices.IndexFunc(kept, func(j int) bool {
			return math.Abs(a.At(i, j)-a.At(i, i)) < 1e-9 && floats.EqualApprox(mat.Col(nil, i, a), mat.Col(nil, j, a), 1e-9)
		})
		if twin < 0 {
			twin, kept = len(kept), append(kept, i)
		}
		node = append(node, twin)
	}
	merged = &mat.SymDense{}
	merged.SubsetSym(a, kept)
	return merged, kept, node
}

// factorise gives the factor of the first n rows of a, with a ridge added to its diagonal, or nil if that is too near singular.
func factorise(a *mat.SymDense, n int, ridge float64) *mat.Cholesky {
	part := mat.NewSymDense(n, nil)
	part.CopySym(a)
	for i := range n {
		part.SetSym(i, i, part.At(i, i)+ridge)
	}
	var factor mat.Cholesky
	if !factor.Factorize(part) {
		return nil
	}
	for i := range n {
		if root := factor.RawU().At(i, i); root*root < leastPivot {
			return nil
		}
	}
	return &factor
}

// invert gives the block with the least ridge that serves, or nil.
func invert(a *mat.SymDense) (*block, float64) {
	n := a.SymmetricDim()
	for _, ridge := range ridges {
		var inverse mat.SymDense
		factor := factorise(a, n, ridge)
		if factor == nil || factor.InverseTo(&inverse) != nil {
			continue
		}
		b := &block{size: n, inverse: mat.DenseCopyOf(&inverse).RawMatrix().Data, logDet: factor.LogDet()}
		for i := range n {
			for j := range i {
				if a.At(i, j) > 0 && pedigree.Degree(a.At(i, j)/2) <= 1 {
					b.near = append(b.near, [2]int32{int32(i), int32(j)})
				}
			}
		}
		return b, ridge
	}
	return nil, 0
}

// impossible names the first person whose effect would have a negative variance,
// given those before, and then those of them who weigh most in predicting it.
func impossible(a *mat.SymDense, names []string) []string {
	ridge := slices.Max(ridges)
	first := sort.Search(len(names)-1, func(i int) bool { return factorise(a, i+1, ridge) == nil })
	var weights mat.VecDense
	if first == 0 || factorise(a, first, ridge).SolveVecTo(&weights, mat.NewVecDense(first, mat.Col(nil, first, a)[:first])) != nil {
		return names[first : first+1]
	}
	size := func(i int) float64 { return math.Abs(weights.AtVec(i)) }
	others := make([]int, first)
	for i := range others {
		others[i] = i
	}
	slices.SortStableFunc(others, func(i, j int) int { return cmp.Compare(size(j), size(i)) })
	named := []string{names[first]}
	for _, i := range others {
		if size(i) > size(others[0])/10 {
			named = append(named, names[i])
		}
	}
	return named
}

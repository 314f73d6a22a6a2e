package pedigree

// Sets joins numbered items into connected groups.
type Sets []int32

// NewSets puts each of n items in a group of its own.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func (s Sets) root(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join merges the groups of two items.
func (s Sets) Join(a, b int32) {
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
}

// Number gives each item's group, numbered in order of their first items, and the count of groups.
func (s Sets) Number() (group []int32, count int) {
	group = make([]int32, len(s))
	for i := range s {
		if root := s.root(int32(i)); int(root) < i {
			group[i] = group[root]
		} else {
			group[i] = int32(count)
			count++
		}
	}
	return group, count
}

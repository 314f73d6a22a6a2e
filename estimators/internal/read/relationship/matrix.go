package relationship

import "gonum.org/v1/gonum/floats"

// Matrix is the relationship matrix 2K, as dense blocks of people who are linked. Identical twins are one node.
type Matrix struct {
	blocks []*block
	// Block b has the nodes first[b] to first[b+1] − 1, and of gives each node's block.
	first, of []int32
}

// block holds its part of the inverse, by rows.
type block struct {
	size    int
	inverse []float64
	logDet  float64
	// near lists its pairs of first-degree relatives.
	near [][2]int32
}

func newMatrix() *Matrix { return &Matrix{first: []int32{0}} }

// add gives the block's first node.
func (m *Matrix) add(b *block) int32 {
	start := int32(m.Len())
	for range b.size {
		m.of = append(m.of, int32(len(m.blocks)))
	}
	m.blocks, m.first = append(m.blocks, b), append(m.first, int32(m.Len()))
	return start
}

// Len counts the nodes.
func (m *Matrix) Len() int { return len(m.of) }

// Linked says whether any two nodes are related.
func (m *Matrix) Linked() bool { return len(m.blocks) < m.Len() }

// Inherited is false, since the nodes are in no order of descent.
func (*Matrix) Inherited() bool { return false }

// LogDet gives log|2K|.
func (m *Matrix) LogDet() (sum float64) {
	for _, b := range m.blocks {
		sum += b.logDet
	}
	return sum
}

// Inverse lists one triangle of (2K)⁻¹.
func (m *Matrix) Inverse(add func(i, j int32, value float64)) {
	for k, b := range m.blocks {
		for i := range b.size {
			for j, value := range b.inverse[i*b.size:][:i+1] {
				add(m.first[k]+int32(i), m.first[k]+int32(j), value)
			}
		}
	}
}

// AddInverse adds (2K)⁻¹·v to sum, and gives vᵀ(2K)⁻¹v.
func (m *Matrix) AddInverse(sum, v []float64) (form float64) {
	for k, b := range m.blocks {
		first := int(m.first[k])
		for i := range b.size {
			product := floats.Dot(b.inverse[i*b.size:][:b.size], v[first:][:b.size])
			sum[first+i] += product
			form += v[first+i] * product
		}
	}
	return form
}

// Close visits the pairs of first-degree relatives.
func (m *Matrix) Close(visit func(i, j int32)) {
	for k, b := range m.blocks {
		for _, pair := range b.near {
			visit(m.first[k]+pair[0], m.first[k]+pair[1])
		}
	}
}

// Resample gives the matrix of some nodes, and their numbers in it. Nodes with different copies are unrelated.
func (m *Matrix) Resample(nodes, copies []int32) (*Matrix, []int32) {
	drawn, numbers := newMatrix(), make([]int32, len(nodes))
	starts := map[[2]int32]int32{}
	for i, node := range nodes {
		k := m.of[node]
		key := [2]int32{k, copies[i]}
		if _, seen := starts[key]; !seen {
			starts[key] = drawn.add(m.blocks[k])
		}
		numbers[i] = starts[key] + node - m.first[k]
	}
	return drawn, numbers
}

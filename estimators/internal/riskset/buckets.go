package riskset

import "slices"

// Buckets lists rows by a small whole number, such as the place of the time at which each enters or leaves.
type Buckets struct{ rows, start []int32 }

// Sort is a counting sort of the rows by their keys, which are below count. It leaves out the rows whose key is 0.
func Sort(keys []int32, count int) Buckets {
	b := Buckets{start: make([]int32, count+1)}
	for _, key := range keys {
		if key > 0 {
			b.start[key+1]++
		}
	}
	for key := range count {
		b.start[key+1] += b.start[key]
	}
	next := slices.Clone(b.start)
	b.rows = make([]int32, b.start[count])
	for i, key := range keys {
		if key > 0 {
			b.rows[next[key]] = int32(i)
			next[key]++
		}
	}
	return b
}

// At gives the rows with a key, in order.
func (b Buckets) At(key int) []int32 { return b.Between(key, key+1) }

// Between gives the rows with the keys from to to − 1.
func (b Buckets) Between(from, to int) []int32 { return b.rows[b.start[from]:b.start[to]] }

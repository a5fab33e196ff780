package sparse

import "slices"

// ByRow sorts items into so many rows by counting, and keeps their order within each. Row i is
// items[starts[i]:starts[i+1]]. It calls each twice, which must give the same items both times.
func ByRow[T any](rows int, each func(add func(row int32, item T))) (starts []int32, items []T) {
	starts = make([]int32, rows+1)
	each(func(row int32, _ T) { starts[row+1]++ })
	for row := range rows {
		starts[row+1] += starts[row]
	}
	items, next := make([]T, starts[rows]), slices.Clone(starts)
	each(func(row int32, item T) {
		items[next[row]] = item
		next[row]++
	})
	return starts, items
}

// Package parallel spreads numbered tasks over the cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// For runs task(0) to task(n−1) on every core, and gives the error of the
// lowest task that failed. Tasks write to their own slots, so what they
// compute does not depend on the number of cores.
func For(ctx context.Context, n int, task func(i int) error) error {
	return Workers(ctx, n, func() func(int) error { return task })
}

// Workers is like [For], but calls start once in each goroutine, so that its
// tasks can share scratch space.
func Workers(ctx context.Context, n int, start func() func(i int) error) error {
	var (
		next   atomic.Int64
		mu     sync.Mutex
		first  error
		failed = n
	)
	fail := func(i int, err error) {
		next.Store(int64(n))
		mu.Lock()
		defer mu.Unlock()
		if first == nil || i < failed {
			first, failed = err, i
		}
	}
	work := func() {
		defer func() { // a panic in a goroutine would end the user's tab
			if p := recover(); p != nil {
				fail(-1, fmt.Errorf("internal error: %v\n%s", p, debug.Stack()))
			}
		}()
		task := start()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			err := ctx.Err()
			if err == nil {
				err = task(i)
			}
			if err != nil {
				fail(i, err)
			}
		}
	}
	var wg sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	return first
}

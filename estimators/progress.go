package estimators

import (
	"sync"
	"time"
)

// throttle passes on each new stage, and otherwise at most ten reports a second.
func throttle(report func(Progress)) func(stage string, done, total int) {
	if report == nil {
		return func(string, int, int) {}
	}
	var (
		mu   sync.Mutex
		last Progress
		at   time.Time
	)
	return func(stage string, done, total int) {
		mu.Lock()
		defer mu.Unlock()
		if stage != last.Stage || time.Since(at) >= 100*time.Millisecond {
			last, at = Progress{Stage: stage, Done: done, Total: total}, time.Now()
			report(last)
		}
	}
}

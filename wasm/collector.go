//go:build js && wasm

package main

import (
	"runtime"
	"runtime/debug"
	"time"
)

const (
	// A module has 4 GiB at most, and never gives memory back.
	memoryLimit = 3 << 30
	// The first collection also has the browser compile the collector, so it waits until the page has started, or memory runs short.
	startingTime  = 2 * time.Second
	startingLimit = 128 << 20
	// How much garbage may gather, in per cent of what is in use.
	usualGarbage, leanGarbage = 100, 20
)

// collector says when Go collects.
type collector struct {
	// ballast is never touched. It counts as in use, and so spares a small job most of its collections.
	ballast     []byte
	ballastSize int
	lean        bool
}

func newCollector(ballastSize int) *collector {
	c := &collector{ballastSize: ballastSize}
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(startingLimit)
	time.AfterFunc(startingTime, c.start)
	return c
}

func (c *collector) start() {
	if c.ballast == nil {
		debug.SetMemoryLimit(memoryLimit)
		c.ballast = make([]byte, c.ballastSize)
		debug.SetGCPercent(usualGarbage)
	}
}

// saveMemory collects more often, until [collector.relax].
func (c *collector) saveMemory() {
	c.start()
	c.lean = true
	debug.SetGCPercent(leanGarbage)
}

func (c *collector) relax() {
	if c.lean {
		c.lean = false
		debug.SetGCPercent(usualGarbage)
		runtime.GC() // so that the next large fit reuses this one's memory
	}
}

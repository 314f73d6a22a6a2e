//go:build js && wasm

package main

import (
	"errors"
	"io"
	"runtime"
	"runtime/debug"
	"syscall/js"

	"github.com/kinfrail/kinfrail/web/engine"
)

// A module never gives memory back, so past largeFile bytes it lets less garbage gather, in per cent of what is in use.
const (
	largeFile    = 16 << 20
	usualGarbage = 100
	leanGarbage  = 20
)

func runWorker(host js.Value) {
	// A module has 4 GiB at most. The ballast is never touched, and spares a small fit its collections.
	debug.SetMemoryLimit(3 << 30)
	ballast := make([]byte, 24<<20)
	defer runtime.KeepAlive(ballast)

	woken := make(chan struct{}, 1)
	host.Call("listen", js.FuncOf(func(js.Value, []js.Value) any {
		select {
		case woken <- struct{}{}:
		default:
		}
		return nil
	}))
	e := engine.New(worker{host})
	for {
		if request := host.Call("next").String(); request != "" {
			e.Handle([]byte(request))
			if debug.SetGCPercent(usualGarbage) != usualGarbage {
				runtime.GC() // so that the next large fit reuses this one's memory
			}
		} else {
			<-woken
		}
	}
}

// worker is the engine's host.
type worker struct{ glue js.Value }

func (w worker) Reply(reply []byte, last bool) { w.glue.Call("reply", string(reply), last) }

func (w worker) Write(data []byte) (int, error) {
	w.glue.Call("write", bytesToJS(data))
	return len(data), nil
}

func (w worker) ReadAt(file int, p []byte, offset int64) (int, error) {
	if offset > largeFile {
		debug.SetGCPercent(leanGarbage)
	}
	slice := w.glue.Call("read", file, offset, len(p))
	if slice.Type() == js.TypeString {
		return 0, errors.New(slice.String())
	}
	n := js.CopyBytesToGo(p, slice)
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

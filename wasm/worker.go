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

func runWorker(host js.Value) {
	// A module has 4 GiB at most. It never gives memory back, so garbage is collected
	// early. The ballast is never touched, and spares a small fit those collections.
	debug.SetMemoryLimit(3 << 30)
	debug.SetGCPercent(25)
	ballast := make([]byte, 128<<20)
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

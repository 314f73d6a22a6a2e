//go:build js && wasm

package main

import (
	"errors"
	"io"
	"runtime"
	"syscall/js"

	"github.com/kinfrail/kinfrail/web/engine"
)

// Past largeFile bytes of a file, memory matters more than the time of collecting.
const largeFile = 16 << 20

func runWorker(host js.Value) {
	w := worker{host, newCollector(24 << 20)}
	woken := make(chan struct{}, 1)
	host.Call("listen", js.FuncOf(func(js.Value, []js.Value) any {
		select {
		case woken <- struct{}{}:
		default:
		}
		return nil
	}))
	e := engine.New(w)
	for {
		if request := host.Call("next").String(); request != "" {
			e.Handle([]byte(request))
			w.collector.relax()
		} else {
			<-woken
		}
	}
}

// worker is the engine's host.
type worker struct {
	glue      js.Value
	collector *collector
}

// Reply also yields, which nothing else makes a fit do. That lets a collection end, and the fit goes on
// in whatever code the browser has optimised meanwhile, which a running function never does by itself.
func (w worker) Reply(reply []byte, last bool) {
	w.glue.Call("reply", string(reply), last)
	runtime.Gosched()
}

func (w worker) Write(data []byte) (int, error) {
	w.glue.Call("write", bytesToJS(data))
	return len(data), nil
}

func (w worker) ReadAt(file int, p []byte, offset int64) (int, error) {
	if offset > largeFile {
		w.collector.saveMemory()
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

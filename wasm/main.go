//go:build js && wasm

// Command wasm is the page and its workers. They are one module, so that the
// Go runtime and the engine are fetched and compiled once.
package main

import (
	"os"
	"syscall/js"
)

func main() {
	host := js.Global().Get("kinfrailHost")
	if os.Args[0] == "worker" {
		runWorker(host)
	} else {
		runPage(host)
	}
}

func bytesToJS(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

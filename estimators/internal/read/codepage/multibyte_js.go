package codepage

import "syscall/js"

// appendMultibyte asks the browser, which has the tables of the East Asian encodings. They are too large for the download.
func appendMultibyte(to, text []byte, name string) []byte {
	stored := js.Global().Get("Uint8Array").New(len(text))
	js.CopyBytesToJS(stored, text)
	return append(to, js.Global().Get("TextDecoder").New(name).Call("decode", stored).String()...)
}

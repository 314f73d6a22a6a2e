// Package site puts the page together: for the server, for a static host, and as one offline file.
package site

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"

	"github.com/kinfrail/kinfrail/static"
)

// File is one file of the site. Gzip and Brotli, where set, are Data compressed.
type File struct {
	Name, MIME         string
	Data, Gzip, Brotli []byte
	// Hashed says that the name changes with the content.
	Hashed bool
}

// Index is the name of the document.
const Index = "index.html"

// Served gives the site for a server that picks an encoding for each request.
func Served(e *Engine, examples []Example) ([]File, error) {
	unpacked, err := gzip.NewReader(bytes.NewReader(e.Gzip))
	if err != nil {
		return nil, err
	}
	module, err := io.ReadAll(unpacked)
	if err != nil {
		return nil, err
	}
	served := File{Name: e.name(".wasm"), MIME: "application/wasm", Data: module, Gzip: e.Gzip, Brotli: e.Brotli, Hashed: true}
	script, index, err := documents(e, settings{Engine: served.Name, Examples: examples})
	if err != nil {
		return nil, err
	}
	script.Gzip = gzipped(script.Data)
	index.Gzip, index.Brotli = gzipped(index.Data), brotlied(index.Data, quickQuality)
	return []File{served, script, index}, nil
}

// Static gives the site for any host. A host may compress nothing, so the page unpacks the engine itself:
// from brotli, with a decoder where the browser has none, or failing that from gzip.
func Static(e *Engine, examples []Example) ([]File, error) {
	decoder, err := static.Files.ReadFile("vendor/brotli-dec-wasm.wasm")
	if err != nil {
		return nil, err
	}
	files := []File{
		{Name: e.name(".wasm.gz"), MIME: "application/gzip", Data: e.Gzip, Hashed: true},
		{Name: e.name(".wasm.br"), MIME: "application/octet-stream", Data: e.Brotli, Hashed: true},
		{Name: fmt.Sprintf("brotli-%.6x.wasm.gz", sha256.Sum256(decoder)), MIME: "application/gzip", Data: gzipped(decoder), Hashed: true},
	}
	names := settings{Engine: files[0].Name, EngineBrotli: files[1].Name, Decoder: files[2].Name, Examples: examples}
	script, index, err := documents(e, names)
	return append(files, script, index), err
}

// Offline gives the site as one document, which asks for nothing else.
func Offline(e *Engine, examples []Example) ([]byte, error) {
	return document(e, settings{Examples: examples})
}

// documents gives the files that every site has: the engine as a script, and the document.
func documents(e *Engine, s settings) (script, index File, err error) {
	script = File{Name: e.name(".js"), MIME: "text/javascript; charset=utf-8", Data: []byte(e.script()), Hashed: true}
	s.EngineScript = script.Name
	page, err := document(e, s)
	return script, File{Name: Index, MIME: "text/html; charset=utf-8", Data: page}, err
}

func (e *Engine) name(ending string) string {
	return fmt.Sprintf("kinfrail-%.6x%s", sha256.Sum256(e.Gzip), ending)
}

// script is the engine for a page that cannot fetch it: one from disk, in a sandboxed frame,
// or on a host that refuses the other file.
func (e *Engine) script() string {
	return `globalThis.kinfrailEngine = "` + base64.StdEncoding.EncodeToString(e.Gzip) + `";`
}

// Package site puts the page together: for the server, for a static host, and as one offline file.
package site

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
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
	files, err := withEngine(e, examples, File{
		Name: e.name(".wasm"), MIME: "application/wasm", Data: module, Gzip: e.Gzip, Brotli: e.Brotli, Hashed: true,
	})
	if err != nil {
		return nil, err
	}
	for i := range files {
		if files[i].Gzip == nil {
			files[i].Gzip = gzipped(files[i].Data)
		}
	}
	return files, nil
}

// Static gives the site for any host. Its engine is gzipped, since a host may compress nothing.
func Static(e *Engine, examples []Example) ([]File, error) {
	return withEngine(e, examples, File{Name: e.name(".wasm.gz"), MIME: "application/gzip", Data: e.Gzip, Hashed: true})
}

// Offline gives the site as one document, which asks for nothing else.
func Offline(e *Engine, examples []Example) ([]byte, error) {
	return document(e, settings{Examples: examples})
}

func withEngine(e *Engine, examples []Example, module File) ([]File, error) {
	script := File{Name: e.name(".js"), MIME: "text/javascript; charset=utf-8", Data: []byte(e.script()), Hashed: true}
	index, err := document(e, settings{Engine: module.Name, EngineScript: script.Name, Examples: examples})
	return []File{module, script, {Name: Index, MIME: "text/html; charset=utf-8", Data: index}}, err
}

func (e *Engine) name(ending string) string {
	return fmt.Sprintf("kinfrail-%.6x%s", sha256.Sum256(e.Gzip), ending)
}

// script is the engine for a page that cannot fetch it: one from disk, in a sandboxed frame,
// or on a host that refuses the other file.
func (e *Engine) script() string {
	return `globalThis.kinfrailEngine = "` + base64.StdEncoding.EncodeToString(e.Gzip) + `";`
}

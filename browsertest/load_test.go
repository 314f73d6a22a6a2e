package browsertest

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/internal/server"
	"github.com/kinfrail/kinfrail/internal/site"
)

func TestAStaticHostSendsTheEngineInBrotli(t *testing.T) {
	root := exportedSite(t)
	inEachBrowser(t, func(t *testing.T, b tab) {
		page := serve(t, http.FileServer(http.Dir(root)))
		b.open(page.URL + "#example=psych")
		b.showsPsych()
		b.expect("#lock", "Locked")
		for _, path := range page.asked() {
			if strings.HasPrefix(path, "/kinfrail-") && !strings.HasSuffix(path, ".wasm.br") {
				t.Errorf("the host was asked for %q", page.asked())
			}
		}
	})
}

func TestAHostThatUnpacksOrDamagesTheBrotli(t *testing.T) {
	root, b := exportedSite(t), openChromium(t)
	for name, c := range map[string]struct {
		answer    func(w http.ResponseWriter)
		needsGzip bool
	}{
		"declared": {answer: func(w http.ResponseWriter) { w.Header().Set("Content-Encoding", "br"); _, _ = w.Write(engine.Brotli) }},
		"cut":      {answer: func(w http.ResponseWriter) { _, _ = w.Write(engine.Brotli[:len(engine.Brotli)/2]) }, needsGzip: true},
		"a page":   {answer: func(w http.ResponseWriter) { _, _ = w.Write([]byte("<!doctype html>No such file")) }, needsGzip: true},
	} {
		page := serveUnder(t, root, func(w http.ResponseWriter, r *http.Request) bool {
			if filepath.Ext(r.URL.Path) == ".br" {
				c.answer(w)
			}
			return filepath.Ext(r.URL.Path) == ".br"
		})
		b.open(page.URL + "#example=psych")
		b.showsPsych()
		if asked := page.asked(); (len(asked) == 4) != c.needsGzip { // the document, the decoder, the brotli and the gzip
			t.Errorf("%s: the host was asked for %q", name, asked)
		}
	}
}

func TestAFileThatComesBeforeTheEngineOpensAfterTheLock(t *testing.T) {
	files := server.Handler(must[[]site.File](t)(site.Served(engine, nil)))
	inEachBrowser(t, func(t *testing.T, b tab) {
		chosen := make(chan struct{})
		page := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if filepath.Ext(r.URL.Path) == ".wasm" {
				select {
				case <-chosen:
				case <-t.Context().Done():
				}
			}
			files.ServeHTTP(w, r)
		}))
		b.check(b.navigate(page.URL))
		b.until(`$(".loading .drop:not([hidden])")`)
		b.check(b.choose("#pick", testdata(t, "diabetic.csv")))
		b.until(`$("#loading").textContent.includes("Your file opens")`)
		close(chosen)
		b.idle()
		b.expect("h1", "diabetic.csv")
		b.expect("#preview", "status")
		b.expect("#lock", "Locked")
	})
}

func TestTheVendoredDecoderIsThatOfItsPackage(t *testing.T) {
	vendored := must[[]byte](t)(os.ReadFile("../static/vendor/brotli-dec-wasm.wasm"))
	if !bytes.Equal(vendored, must[[]byte](t)(os.ReadFile("../node_modules/brotli-dec-wasm/pkg/brotli_dec_wasm_bg.wasm"))) {
		t.Error("static/vendor/brotli-dec-wasm.wasm is not the file of the version in package.json")
	}
}

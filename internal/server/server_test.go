package server

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/kinfrail/kinfrail/internal/site"
)

var files = []site.File{
	{Name: site.Index, MIME: "text/html; charset=utf-8", Data: []byte("page"), Gzip: []byte("page.gz")},
	{
		Name: "e-12.wasm", MIME: "application/wasm", Data: []byte("engine"),
		Gzip: []byte("engine.gz"), Brotli: []byte("engine.br"), Hashed: true,
	},
}

func request(method, path string, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	Handler(files).ServeHTTP(w, r)
	return w
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct{ path, offered, body, encoding string }{
		{"/e-12.wasm", "gzip, deflate, br", "engine.br", "br"},
		{"/e-12.wasm", "br;q=0, GZIP; q=0.5", "engine.gz", "gzip"},
		{"/e-12.wasm", "brotli", "engine", ""},
		{"/", "br, gzip", "page.gz", "gzip"},
		{"/index.html", "", "page", ""},
	} {
		w := request("GET", c.path, "Accept-Encoding", c.offered)
		if w.Body.String() != c.body || w.Header().Get("Content-Encoding") != c.encoding || w.Header().Get("Vary") != "Accept-Encoding" {
			t.Errorf("%+v: got %q with %v", c, w.Body, w.Header())
		}
	}
}

func TestCachingAndHeaders(t *testing.T) {
	engine, page := request("HEAD", "/e-12.wasm"), request("GET", "/")
	for got, want := range map[string]string{
		engine.Header().Get("Cache-Control"): "public, max-age=31536000, immutable",
		engine.Header().Get("Content-Type"):  "application/wasm",
		engine.Body.String():                 "", page.Header().Get("Cache-Control"): "no-cache",
		page.Header().Get("X-Content-Type-Options"): "nosniff",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	tag := page.Header().Get("ETag")
	if same, other := request("GET", "/", "If-None-Match", tag),
		request("GET", "/", "If-None-Match", tag, "Accept-Encoding", "gzip"); same.Code != 304 || other.Code != 200 {
		t.Errorf("the tag gives %d for its own encoding and %d for another", same.Code, other.Code)
	}
}

func TestOnlyTheSiteIsServedAndNothingIsTaken(t *testing.T) {
	for _, c := range []struct {
		method, path string
		status       int
	}{{"POST", "/", 405}, {"PUT", "/e-12.wasm", 405}, {"GET", "/server.go", 404}, {"GET", "/../go.mod", 404}} {
		if w := request(c.method, c.path); w.Code != c.status {
			t.Errorf("%+v: got %d", c, w.Code)
		}
	}
}

func TestServeStopsCleanly(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- Serve(ctx, listener, Handler(files[1:])) }()
	answer, err := http.Head("http://" + listener.Addr().String() + "/e-12.wasm")
	if err != nil || answer.StatusCode != http.StatusOK {
		t.Fatal(answer, err)
	}
	_, _ = io.Copy(io.Discard, answer.Body)
	_ = answer.Body.Close()
	stop()
	if err := <-stopped; err != nil {
		t.Error(err)
	}
	if _, err := listener.Accept(); err == nil {
		t.Error("the port is still open")
	}
}

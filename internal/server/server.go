// Package server serves the site's files. It takes no data: it answers GET and HEAD, and reads no body.
package server

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/internal/site"
)

// The page's own policy is in its document, so that it holds on any host. Framing stays allowed, for embeds.
var securityHeaders = map[string]string{
	"Content-Security-Policy": "base-uri 'none'; form-action 'none'; object-src 'none'",
	"Permissions-Policy":      "camera=(), microphone=(), geolocation=()",
	"Referrer-Policy":         "no-referrer",
	"X-Content-Type-Options":  "nosniff",
	"X-DNS-Prefetch-Control":  "off",
}

// Handler serves files from memory.
func Handler(files []site.File) http.Handler {
	routes := map[string]http.Handler{}
	for _, f := range files {
		routes["/"+f.Name] = fileHandler(f)
	}
	routes["/"] = routes["/"+site.Index]
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range securityHeaders {
			w.Header().Set(name, value)
		}
		switch route := routes[r.URL.Path]; {
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			w.Header().Set("Allow", "GET, HEAD")
			http.Error(w, "This server only hands out the page. It takes no data.", http.StatusMethodNotAllowed)
		case route == nil:
			http.NotFound(w, r)
		default:
			route.ServeHTTP(w, r)
		}
	})
}

func fileHandler(f site.File) http.HandlerFunc {
	hash := sha256.Sum256(f.Data)
	return func(w http.ResponseWriter, r *http.Request) {
		body, encoding := f.Data, ""
		switch offered := r.Header.Get("Accept-Encoding"); {
		case f.Brotli != nil && accepts(offered, "br"):
			body, encoding = f.Brotli, "br"
		case f.Gzip != nil && accepts(offered, "gzip"):
			body, encoding = f.Gzip, "gzip"
		}
		h := w.Header()
		h.Set("Content-Type", f.MIME)
		h.Set("Vary", "Accept-Encoding")
		h.Set("ETag", fmt.Sprintf(`"%.12x%s"`, hash, encoding))
		h.Set("Cache-Control", "no-cache")
		if f.Hashed {
			h.Set("Cache-Control", "public, max-age=31536000, immutable")
		}
		if encoding != "" {
			h.Set("Content-Encoding", encoding)
			h.Set("Content-Length", strconv.Itoa(len(body)))
		}
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
	}
}

// accepts says whether an Accept-Encoding header lists the encoding with a weight above 0.
func accepts(header, encoding string) bool {
	for item := range strings.SplitSeq(strings.ToLower(header), ",") {
		name, parameter, _ := strings.Cut(item, ";")
		if strings.TrimSpace(name) == encoding {
			weight, err := strconv.ParseFloat(strings.TrimPrefix(strings.TrimSpace(parameter), "q="), 64)
			return err != nil || weight > 0
		}
	}
	return false
}

// Serve answers requests until the context ends, and then gives those under way a moment to finish.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, MaxHeaderBytes: 64 << 10,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: 5 * time.Minute, IdleTimeout: time.Minute,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	if err := server.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}

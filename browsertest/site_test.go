package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/server"
	"github.com/kinfrail/kinfrail/internal/site"
)

var (
	// command is the command line, built from the same source as the engine.
	command string
	engine  *site.Engine
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "kinfrail-browsertest")
	if err == nil {
		command = filepath.Join(dir, "kinfrail")
		err = prepare()
	}
	status := 1
	if err == nil {
		status = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

func prepare() (err error) {
	if engine, err = site.FindEngine(context.Background(), io.Discard); err != nil {
		return err
	}
	if out, err := exec.Command("go", "build", "-o", command, "../cmd/kinfrail").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
}

func must[T any](t testing.TB) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func testdata(t testing.TB, name string) string {
	return must[string](t)(filepath.Abs(filepath.Join("..", "testdata", name)))
}

func writeFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// fitOnCommandLine gives the result of "kinfrail fit".
func fitOnCommandLine(t testing.TB, args ...string) *estimators.Result {
	t.Helper()
	return decode(t, must[[]byte](t)(exec.Command(command, append([]string{"fit", "--json"}, args...)...).Output()))
}

func decode(t testing.TB, data []byte) (r *estimators.Result) {
	t.Helper()
	if err := json.Unmarshal(data, &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// host is a loopback server that notes what it is asked for, and how much it sends.
type host struct {
	URL      string
	mu       sync.Mutex
	requests []string
	sent     int
}

func serve(t testing.TB, handler http.Handler) *host {
	h := &host{}
	s := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, r)
		h.mu.Lock()
		h.requests, h.sent = append(h.requests, r.URL.Path), h.sent+answer.Body.Len()
		h.mu.Unlock()
		for name, values := range answer.Header() {
			w.Header()[name] = values
		}
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes())
	}))
	t.Cleanup(s.Close)
	h.URL = s.URL + "/"
	return h
}

// servePage serves the page as "kinfrail serve" does.
func servePage(t testing.TB) *host {
	return serve(t, server.Handler(must[[]site.File](t)(site.Served(engine, nil))))
}

func serveHTML(t testing.TB, html string) *host {
	return serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><link rel="icon" href="data:,">`+html)
	}))
}

func (h *host) asked() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.requests)
}

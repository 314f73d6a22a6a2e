package browsertest

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// webkit drives WebKitGTK's MiniBrowser by WebDriver. It is the nearest to Safari that runs on Linux.
type webkit struct {
	session string
	// onSilence, if set, is called when the driver has not answered a command in time.
	onSilence func(path string)
}

// inWebKit runs a test in WebKit. On a busy machine a command can go unanswered for good, so that,
// and no other failure, earns one more run in a new browser.
func inWebKit(t *testing.T, test func(t *testing.T, b tab)) {
	silent := false
	t.Run("webkit", func(t *testing.T) {
		b := openWebKit(t)
		w := b.driver.(*webkit)
		defer func() { w.onSilence = nil }()
		w.onSilence = func(path string) {
			silent = true
			t.Skipf("WebKit's driver did not answer %s", path)
		}
		test(t, b)
	})
	if silent {
		t.Run("webkit again", func(t *testing.T) { test(t, openWebKit(t)) })
	}
}

func openWebKit(t *testing.T) tab {
	if _, err := exec.LookPath("WebKitWebDriver"); err != nil && runtime.GOOS != "linux" && os.Getenv("CI") == "" {
		t.Skip("WebKitGTK's driver exists only for Linux, so WebKit is not tested here")
	}
	program := findProgram(t, "webkit2gtk-driver", "WebKitWebDriver")
	w := &webkit{}
	b := tab{t, w}
	free := must[net.Listener](t)(net.Listen("tcp", "127.0.0.1:0"))
	_, port, _ := net.SplitHostPort(free.Addr().String())
	home := t.TempDir()
	process := exec.Command(program, "--host=127.0.0.1", "--port="+port)
	process.Env = append(os.Environ(), "DISPLAY="+virtualDisplay(t), "GDK_BACKEND=x11", "NO_AT_BRIDGE=1", "GTK_A11Y=none",
		"HOME="+home, "XDG_CACHE_HOME="+home, "XDG_DATA_HOME="+home, "XDG_CONFIG_HOME="+home, "GSETTINGS_BACKEND=memory",
		"DBUS_SESSION_BUS_ADDRESS=disabled:", "no_proxy=127.0.0.1", "WEBKIT_DISABLE_COMPOSITING_MODE=1")
	b.check(free.Close())
	b.check(process.Start())
	t.Cleanup(func() {
		_ = w.call(http.MethodDelete, "", nil, new(any)) // it closes the browser
		_ = process.Process.Kill()
		_ = process.Wait()
	})

	w.session = "http://127.0.0.1:" + port
	for start := time.Now(); w.call(http.MethodGet, "/status", nil, new(any)) != nil; time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatal("WebKit's driver did not start")
		}
	}
	var opened struct{ SessionID string }
	limit := 2 * patience.Milliseconds() // so that the client is the first to give up
	wanted := object{"timeouts": object{"script": limit, "pageLoad": limit}}
	b.check(w.call(http.MethodPost, "/session", object{"capabilities": object{"alwaysMatch": wanted}}, &opened))
	w.session += "/session/" + opened.SessionID
	return b
}

// virtualDisplay starts an X server, which picks a free number and prints it once it is ready.
func virtualDisplay(t *testing.T) string {
	server := exec.Command(findProgram(t, "xvfb", "Xvfb"), "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp")
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	return ":" + strings.TrimSpace(must[string](t)(bufio.NewReader(out).ReadString('\n')))
}

type object = map[string]any

func (w *webkit) call(method, path string, parameters object, answer any) error {
	var body []byte
	if parameters != nil {
		body, _ = json.Marshal(parameters)
	}
	request, err := http.NewRequest(method, w.session+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	client := http.Client{Timeout: patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Do(request)
	if os.IsTimeout(err) && w.onSilence != nil {
		w.onSilence(fmt.Sprintf("%s %.300s", path, body))
	}
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	var reply struct{ Value json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&reply); err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", path, reply.Value)
	}
	return json.Unmarshal(reply.Value, answer)
}

func (w *webkit) navigate(address string) error {
	return w.call(http.MethodPost, "/url", object{"url": address}, new(any))
}

func (w *webkit) evaluate(script string) (value string, err error) {
	err = w.call(http.MethodPost, "/execute/sync", object{"script": "return " + script, "args": []any{}}, &value)
	return value, err
}

func (w *webkit) choose(selector, path string) error {
	var found map[string]string
	if err := w.call(http.MethodPost, "/element", object{"using": "css selector", "value": selector}, &found); err != nil {
		return err
	}
	return w.call(http.MethodPost, "/element/"+found[elementKey]+"/value", object{"text": path}, new(any))
}

func (w *webkit) enterFrame(n int) (driver, error) {
	return w, w.call(http.MethodPost, "/frame", object{"id": n}, new(any))
}

func (w *webkit) screenshot() (picture []byte, err error) {
	if err := w.call(http.MethodPost, "/frame", object{"id": nil}, new(any)); err != nil {
		return nil, err
	}
	err = w.call(http.MethodGet, "/screenshot", nil, &picture)
	return picture, err
}

func TestWebKitFitsAFileUnderTheLock(t *testing.T) { inWebKit(t, fitUnderTheLock) }

func fitUnderTheLock(t *testing.T, b tab) {
	page := servePage(t)
	b.open(page.URL)
	b.fitSiblings()
	want := siblingsOnCommandLine(t).Summary
	b.expect("#result", want...)
	b.checkLock(page)

	b.open("file://" + offlineFile(t) + "#example=siblings") // its data are a worker's output
	b.expect("#result", "These data are simulated")
	b.follow("")
	b.expect("#lock", "Locked")
	b.fitSiblings()
	b.expect("#result", want...)
	b.click("#tab-calculator") // it reads the whole result back
	b.text("#answer .report")
}

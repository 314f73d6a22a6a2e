package browsertest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// firefox speaks Marionette: each message is its length, a colon and JSON.
type firefox struct {
	conn   net.Conn
	reader *bufio.Reader
}

const firefoxPreferences = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
`

func openFirefox(t *testing.T) tab {
	program := findProgram(t, "firefox-esr", "firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
	profile := filepath.Dir(writeFile(t, "user.js", firefoxPreferences))
	f := &firefox{}
	b := tab{t, f}
	process := exec.Command(program, "--headless", "--marionette", "--no-remote", "--profile", profile)
	b.check(process.Start())
	t.Cleanup(func() {
		if f.conn == nil || f.call("Marionette:Quit", struct{}{}, new(any)) != nil {
			_ = process.Process.Kill()
		}
		_ = process.Wait()
	})
	for start := time.Now(); f.conn == nil; time.Sleep(100 * time.Millisecond) {
		if port, err := os.ReadFile(filepath.Join(profile, "MarionetteActivePort")); err == nil && len(port) > 0 {
			f.conn, _ = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
		if time.Since(start) > patience {
			t.Fatal("Firefox did not start")
		}
	}
	f.reader = bufio.NewReader(f.conn)
	b.check(f.receive(new(any))) // the greeting
	b.check(f.call("WebDriver:NewSession", map[string]any{"timeouts": map[string]any{"script": patience.Milliseconds()}}, new(any)))
	return b
}

func (f *firefox) receive(message any) error {
	var length int
	if err := f.conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	if _, err := fmt.Fscanf(f.reader, "%d:", &length); err != nil {
		return err
	}
	data := make([]byte, length)
	if _, err := io.ReadFull(f.reader, data); err != nil {
		return err
	}
	return json.Unmarshal(data, message)
}

func (f *firefox) call(name string, parameters, answer any) error {
	request, _ := json.Marshal([]any{0, 1, name, parameters})
	if _, err := fmt.Fprintf(f.conn, "%d:%s", len(request), request); err != nil {
		return err
	}
	var reply [4]json.RawMessage
	if err := f.receive(&reply); err != nil {
		return err
	}
	if string(reply[2]) != "null" {
		return fmt.Errorf("%s: %s", name, reply[2])
	}
	return json.Unmarshal(reply[3], answer)
}

func (f *firefox) navigate(address string) error {
	return f.call("WebDriver:Navigate", map[string]string{"url": address}, new(any))
}

func (f *firefox) evaluate(script string) (string, error) {
	var answer struct{ Value string }
	err := f.call("WebDriver:ExecuteScript", map[string]any{"script": "return " + script, "args": []any{}}, &answer)
	return answer.Value, err
}

func (f *firefox) choose(selector, path string) error {
	var found struct{ Value map[string]string }
	if err := f.call("WebDriver:FindElement", map[string]string{"using": "css selector", "value": selector}, &found); err != nil {
		return err
	}
	id := found.Value[elementKey]
	return f.call("WebDriver:ElementSendKeys", map[string]string{"id": id, "text": path}, new(any))
}

func (f *firefox) enterFrame(n int) (driver, error) {
	return f, f.call("WebDriver:SwitchToFrame", object{"id": n}, new(any))
}

func (f *firefox) screenshot() ([]byte, error) {
	if err := f.call("WebDriver:SwitchToFrame", object{"id": nil}, new(any)); err != nil {
		return nil, err
	}
	var answer struct{ Value []byte }
	err := f.call("WebDriver:TakeScreenshot", object{"full": false}, &answer)
	return answer.Value, err
}

func TestFirefoxFitsAFileUnderTheLock(t *testing.T) {
	page, b := servePage(t), openFirefox(t)
	b.open(page.URL + "#example=psych")
	b.expect("#result", psychSMR)
	b.upload("#f-data", testdata(t, "psych.csv"))
	b.answer("admitted in years, plus years in years")
	b.click("#next")
	b.click("#goal-population")
	b.set("#f-table_year", "1960")
	b.click("#fit")
	b.expect("#panel", "Fit 2, of psych.csv", psychSMR)
	b.checkLock(page)

	b.open("file://" + offlineFile(t) + "#example=psych")
	b.expect("#result", psychSMR)
	b.expect("#lock", "Locked")
}

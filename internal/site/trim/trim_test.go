package trim

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func output(t *testing.T, environment []string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = environment
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v\n%s", command, err, out)
	}
	return strings.TrimSpace(string(out))
}

// The program runs in Node.js. The sum of 1 to 10,000 is 50,005,000, and the rest is from Go's specification of recover.
func TestATrimmedProgramCollectsRecoversAndNamesWhereItPanicked(t *testing.T) {
	path := filepath.Join(t.TempDir(), "panics.wasm")
	output(t, append(os.Environ(), "GOOS=js", "GOARCH=wasm"), "go", "build", "-ldflags=-s -w", "-o", path, "./testdata/panics")
	linked, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	runner := filepath.Join(output(t, nil, "go", "env", "GOROOT"), "lib", "wasm", "wasm_exec_node.js")
	for release, keepsLines := range map[string]bool{runtime.Version(): false, "go1.99.0": true} {
		trimmed, err := Module(linked, release)
		if err == nil {
			err = os.WriteFile(path, trimmed, 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
		printed := output(t, []string{}, "node", runner, path)
		for _, want := range []string{"sum: 50005000", "too deep: <nil>", "index out of range [3] with length 1", "main.pick("} {
			if !strings.Contains(printed, want) {
				t.Errorf("as of %s, the output lacks %q:\n%s", release, want, printed)
			}
		}
		if strings.Contains(printed, "main.go:") != keepsLines || bytes.Contains(trimmed, []byte("main.inlined")) != keepsLines {
			t.Errorf("as of %s, positions should be kept: %t. See knownRelease.\n%s", release, keepsLines, printed)
		}
	}
	for _, length := range []int{0, 9, len(linked) - 1000} {
		if _, err := Module(linked[:length], runtime.Version()); err == nil {
			t.Errorf("the first %d bytes passed for a module", length)
		}
	}
}

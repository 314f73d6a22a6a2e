//go:build !js

package simulate

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// goCommand runs Go with few variables, since a WebAssembly program has little room for them.
func goCommand(t *testing.T, env string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", args...)
	for _, variable := range os.Environ() {
		if regexp.MustCompile(`^(GO\w*|PATH|HOME|TMPDIR|XDG_\w*)=`).MatchString(variable) {
			command.Env = append(command.Env, variable)
		}
	}
	command.Env = append(command.Env, strings.Fields(env)...)
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return string(out)
}

func TestTheSameBytesElsewhere(t *testing.T) {
	root := strings.TrimSpace(goCommand(t, "", "env", "GOROOT"))
	for _, c := range []struct{ name, env, needs, runner string }{
		{"WebAssembly", "GOOS=js GOARCH=wasm", "node", filepath.Join(root, "lib", "wasm", "go_js_wasm_exec")},
		{"arm64", "GOOS=linux GOARCH=arm64", "qemu-aarch64", "qemu-aarch64"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if _, err := exec.LookPath(c.needs); err != nil || testing.Short() {
				t.Skip("this takes some seconds, and needs " + c.needs)
			}
			if out := goCommand(t, c.env, "test", "-v", "-exec", c.runner, "-run",
				"^TestReleased", "."); strings.Count(out, "--- PASS") != 2 {
				t.Error(out)
			}
		})
	}
}

// The compiler for arm64 fuses wherever it may, so its output shows a product that lacks its float64().
func TestNothingIsFused(t *testing.T) {
	assembly := goCommand(t, "GOOS=linux GOARCH=arm64", "build", "-gcflags=-S",
		".", "../internal/numeric/draw", "../internal/numeric/portable")
	if !strings.Contains(assembly, "FMULD") {
		t.Fatal("the compiler listed no arithmetic")
	}
	for _, line := range regexp.MustCompile(`\(.*\)\s+FN?M(ADD|SUB)D`).FindAllString(assembly, -1) {
		t.Error(line)
	}
	for _, call := range regexp.MustCompile(`CALL\s+math\.\w+`).FindAllString(assembly, -1) {
		if !regexp.MustCompile(`(?i)\.(ldexp|frexp|nextafter)$`).MatchString(call) {
			t.Errorf("%s may differ between platforms", call)
		}
	}
}

func TestTheSimulatorsUseNoLikelihood(t *testing.T) {
	fits := regexp.MustCompile(`^(relative|shared|hierarchical|twins|multistate|cox|internal/(engine|infer|frame|read/pedigree))`)
	for path := range strings.FieldsSeq(goCommand(t, "", "list", "-deps", ".")) {
		name, ours := strings.CutPrefix(path, "github.com/kinfrail/kinfrail/estimators/")
		if ours && fits.MatchString(name) {
			t.Errorf("the simulators import %s", name)
		}
	}
}

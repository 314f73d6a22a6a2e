package shell

import (
	"os/exec"
	"testing"
)

func TestAShellGivesBackAQuotedExpression(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no POSIX shell")
	}
	for _, word := range []string{"sex != 'F'", "sex!='F'", "`body mass` > 30 and a == 'x'", `cost == '$5' or a == "b"`,
		`a == '\\'`} {
		got, err := exec.CommandContext(t.Context(), shell, "-c", "printf %s "+Quote(word)).Output()
		if err != nil || string(got) != word {
			t.Errorf("%s gave %s, %v", Quote(word), got, err)
		}
	}
}

package browsertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestARelationshipFileStandsInForThePedigree(t *testing.T) {
	kindreds, pairs := testdata(t, "kindreds.csv"), filepath.Join(t.TempDir(), "pairs.csv")
	listed := must[[]byte](t)(exec.Command(command, "fit", kindreds, "--model=kinship", "--id=id", "--father=father",
		"--mother=mother", "--twin=twin", "--table=kinship").Output())
	b := openCox(t, kindreds, "sex")
	b.check(os.WriteFile(pairs, listed, 0o600))
	b.upload("#f-relationship", pairs)
	b.click("#fit")
	b.expect("#result", "expectation propagation")
	b.photograph("result")
	// The page takes the column "family" for the cluster, and so gives robust errors.
	sameFigures(t, fitOnCommandLine(t, kindreds, "--model=cox", "--time=age", "--event=dead", "--id=id", "--covariates=sex",
		"--cluster=family", "--birth=born", "--kinship", "--integration=ep", "--relationship", pairs), b.result())
}

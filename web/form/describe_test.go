package form

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
)

func TestADescriptionIsNeverGuessed(t *testing.T) {
	models, names := estimators.Models(), []string{"group", "arm", "weight", "id"}
	for _, d := range models {
		for _, role := range d.Roles {
			names = append(names, role.Headers...)
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "time" || name == "status" })
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		columns := []string{"time", "status"}
		for range random.IntN(6) {
			columns = append(columns, names[random.IntN(len(names))])
		}
		if Suggest(models, preview(columns...)).Name == "describe" {
			t.Errorf("it is guessed for %v", columns)
		}
	}
}

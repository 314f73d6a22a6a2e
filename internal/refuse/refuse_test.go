package refuse

import (
	"testing"

	"github.com/kinfrail/kinfrail/internal/say"
)

func TestAPlaceReplacesTheOneBefore(t *testing.T) {
	r := Cell("code", "field", 13, "line 13", "%q is on line %s.", say.ID("7"), say.Line(13))
	Place(r, "data")
	if want := `line 13, column "line 13": "7" is on line 13.`; r.Message != want {
		t.Errorf("got %q, want %q", r.Message, want)
	}
	Place(r, "life_table")
	Place(r, "life_table", say.Text("sheet %q, ", say.Name("2019")))
	Move(r, 12)
	want := `in the life table, sheet "2019", line 12, column "line 13": "7" is on line 13.`
	if r.Message != want || r.Parts.String() != want || *r.Line != 12 {
		t.Errorf("got %q on line %d, want %q", r.Message, *r.Line, want)
	}
}

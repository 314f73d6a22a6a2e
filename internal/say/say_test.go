package say

import (
	"encoding/json"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestMessagesAreWrittenOut(t *testing.T) {
	added := Text("One.")
	Add(&added, " %d%% of %s.", 5, Plural(1, "row", "rows"))
	for want, m := range map[string]Message{
		`the id "a%s" on line 1234`:   Text("the id %q on line %s", ID("a%s"), Line(1234)),
		`"abc" is cut`:                Text("%.3q is cut", Cell("abcdef")),
		"One. 5% of 1 row.":           added,
		"1,200 rows":                  Plural(1200, "row", "rows"),
		`"a", "b" and 2 more`:         Quoted(Name, []string{"a", "b", "c", "d"}, 2),
		"a":                           List(Each(Group, []string{"a"})),
		"":                            List(nil),
		"One. Two.":                   Sentences(Text("One."), Message{}, Text("Two.")),
		`Did you mean "time"?`:        Suggest(Name, "tiem", []string{"time", "event"}),
		`Choose from "time" and "x".`: Suggest(Name, "status", []string{"time", "x"}),
	} {
		if got := m.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAStoredMessageStillTellsItsArgumentsFromItsWords(t *testing.T) {
	stored, err := json.Marshal(Text("%s of %s", Plural(2, "child", "children"), Quoted(ID, []string{"17", "18"}, 1)))
	var m Message
	if err != nil || json.Unmarshal(stored, &m) != nil {
		t.Fatal(err)
	}
	var hide func(m *Message)
	hide = func(m *Message) {
		if m.Kind == result.KindID || m.Kind == result.KindCount {
			m.Text = "_"
		}
		for i := range m.Arguments {
			hide(&m.Arguments[i])
		}
	}
	if hide(&m); m.String() != `_ children of "_" and _ more` {
		t.Errorf("got %q", m)
	}
}

func TestRenameLeavesTheDataAlone(t *testing.T) {
	m := Text(`%q holds %q. Set "a_b". %s`, Key("a_b"), Cell("a_b"), Text(`See "a_b".`))
	if got, want := Rename(m, "a_b", "5% rule").String(), `"5% rule" holds "a_b". Set "5% rule". See "5% rule".`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if m.Arguments[0].Text != "a_b" {
		t.Error("the message itself was changed")
	}
}

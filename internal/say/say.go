// Package say builds messages: templates of constant words, with arguments that know their kind.
// A test holds every function that takes a format and its arguments to that rule.
package say

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Message is a template with its arguments, or one argument. Its zero value says nothing.
type Message = result.Message

// Text makes a message. Each argument is a [Message] or a constant.
func Text(format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // so that go vet checks the verbs
	}
	m := Message{Template: format}
	for _, arg := range args {
		typed, ok := arg.(Message)
		if !ok {
			typed = Message{Kind: result.KindSetting, Text: fmt.Sprint(arg)}
		}
		m.Arguments = append(m.Arguments, typed)
	}
	return m
}

// Empty says whether a message has no words.
func Empty(m Message) bool { return m.Template == "" && m.Text == "" }

// Add puts more words after a message.
func Add(m *Message, format string, args ...any) { *m = Join("", *m, Text(format, args...)) }

// Join puts a separator between the messages that are not empty.
func Join(separator string, parts ...Message) Message {
	var joined Message
	for _, part := range parts {
		if !Empty(part) {
			joined.Arguments = append(joined.Arguments, part)
		}
	}
	if len(joined.Arguments) == 1 {
		return joined.Arguments[0]
	}
	joined.Template = strings.TrimSuffix(strings.Repeat("%s"+separator, len(joined.Arguments)), separator)
	return joined
}

// Sentences joins messages with spaces.
func Sentences(parts ...Message) Message { return Join(" ", parts...) }

// Strings writes messages out. The list is never nil.
func Strings(messages []Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = m.String()
	}
	return texts
}

// List joins items: "a, b and c".
func List(items []Message) Message {
	last := max(0, len(items)-1)
	return Join(" and ", append([]Message{Join(", ", items[:last]...)}, items[last:]...)...)
}

// Each gives texts one kind, such as [Name].
func Each(kind func(string) Message, texts []string) (items []Message) {
	for _, text := range texts {
		items = append(items, kind(text))
	}
	return items
}

// Quoted lists the first texts in quotes, each of that kind, and counts the rest.
func Quoted(kind func(string) Message, texts []string, most int) Message {
	var shown []Message
	for _, item := range Each(kind, texts[:min(most, len(texts))]) {
		shown = append(shown, Text("%.60q", item))
	}
	if rest := len(texts) - most; rest > 0 {
		more := Whole(rest)
		if kind := kind("").Kind; kind == result.KindID || kind == result.KindLine || kind == result.KindCell {
			more = Count(rest)
		}
		shown = append(shown, Text("%s more", more))
	}
	return List(shown)
}

// Rename gives a message in which a key or a choice has another name, as an argument and where the words quote it.
// It leaves alone what came from the data.
func Rename(m Message, old, name string) Message {
	switch m.Kind {
	case result.KindKey, result.KindName, result.KindSetting:
		m.Text = strings.ReplaceAll(m.Text, `"`+old+`"`, `"`+name+`"`)
		if m.Text == old {
			m.Text = name
		}
	case "":
		m.Template = strings.ReplaceAll(m.Template, `"`+old+`"`, `"`+strings.ReplaceAll(name, "%", "%%")+`"`)
		m.Arguments = slices.Clone(m.Arguments)
		for i, argument := range m.Arguments {
			m.Arguments[i] = Rename(argument, old, name)
		}
	}
	return m
}

// Warning makes a warning.
func Warning(code, format string, args ...any) result.Warning {
	m := Text(format, args...)
	return result.Warning{Code: code, Message: m.String(), Parts: &m}
}

// Error gives the message of a refusal. Any other error may quote a file, so its text counts as a cell's.
func Error(err error) Message {
	var refusal *result.Refusal
	if errors.As(err, &refusal) && refusal.Parts != nil {
		return *refusal.Parts
	}
	return Cell(err.Error())
}

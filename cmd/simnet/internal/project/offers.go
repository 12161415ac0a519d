package project

import (
	"slices"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// An Offer is a flag and a value that a message gives as a remedy.
type Offer struct{ Name, Value string }

var (
	// A message quotes the user's text as Go does, and a flag's value as a shell does.
	mention   = lazyregexp.New(`"(?:[^"\\\n]|\\.)*"|(as in )?\B--([a-z][a-z0-9-]*)`)
	shellWord = lazyregexp.New(`^ (?:((?:'[^']*'|\\')+)|([\w@%+=:./][\w@%+=:,./-]*))`)
	proseWord = lazyregexp.New(`^[a-z-]+$`)
	unquote   = strings.NewReplacer(`'\''`, `'`, `'`, ``)
)

// Mentions reports whether a message names a flag.
func Mentions(message, name string) bool {
	isName := func(match []string) bool { return match[2] == name }
	return slices.ContainsFunc(mention.FindAllStringSubmatch(message, -1), isName)
}

// Offers finds the remedies in a message that a project can hold.
func (flags Flags) Offers(message string) (offers []Offer) {
	for {
		at := mention.FindStringSubmatchIndex(message)
		if at == nil {
			return offers
		}
		name, isExample := "", at[2] >= 0
		if at[4] >= 0 {
			name = message[at[4]:at[5]]
		}
		message = message[at[1]:]
		flag, known := flags[name]
		if !known || flag.Written {
			continue
		}
		value, length := flag.valueAt(message, isExample)
		message = message[length:]
		if offer := (Offer{name, value}); value != "" && !slices.Contains(offers, offer) {
			offers = append(offers, offer)
		}
	}
}

// valueAt reads the value that follows a flag's name. It is "" where the sentence just goes on.
func (flag Flag) valueAt(text string, isExample bool) (value string, length int) {
	if flag.Bool {
		return "true", 0
	}
	word := shellWord.FindStringSubmatch(text)
	if word == nil {
		return "", 0
	}
	value = unquote.Replace(word[1])
	if value == "" {
		value = strings.TrimRight(word[2], ",.:")
		if proseWord.MatchString(value) && !isExample && !slices.Contains(flag.Words, value) {
			return "", 0
		}
	}
	if !flag.Path && flag.Check(value) != nil {
		return "", len(word[0])
	}
	return value, len(word[0])
}

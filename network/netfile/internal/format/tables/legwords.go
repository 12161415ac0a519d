package tables

import (
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/role"
)

type leg int

const (
	noLeg leg = iota
	workingLeg
	protectLeg
)

var (
	legWords = map[leg][]string{
		workingLeg: strings.Fields(`working work worker wkg wrk w primary pri prim main active nominal normal home
			preferred master principal principale primario primaria trabajo travail haupt hauptweg erstweg betrieb`),
		protectLeg: strings.Fields(`protect protection protecting prot prt backup bkp bu standby stby secondary sec
			spare alternate alternative alt redundant reserve diverse slave secours respaldo reserva proteccion
			protecao secundario secundaria ersatz ersatzweg zweitweg schutz`),
	}
	// legLetters are the working and the protect leg where a column holds just these two.
	legLetters = [][2]string{
		{"w", "p"}, {"p", "s"}, {"p", "b"}, {"m", "s"}, {"m", "p"}, {"m", "b"}, {"a", "b"}, {"1", "2"},
	}
	legFilling = strings.Fields("leg path route side")
	legPrefix  = lazyregexp.New(`^(\pL+)[-_./: ]+(.+)$`)
	legSuffix  = lazyregexp.New(`^(.*?\S)(?:[-_./: ]+[(\[]?|[(\[])([\pL\d]+)[)\]]?$|^(.*\d)(\pL)$`)
)

func legWord(text string) string {
	isFilling := func(word string) bool { return slices.Contains(legFilling, word) }
	return strings.Join(slices.DeleteFunc(names.Words(text), isFilling), "")
}

func isLegWord(word string) bool {
	return word == "p" || slices.Contains(legWords[workingLeg], word) || slices.Contains(legWords[protectLeg], word)
}

// cutLegSuffix parts an id such as gold-W, or W-gold, into the circuit and the word for its leg.
func cutLegSuffix(id string) (circuit, word string) {
	match := legSuffix.FindStringSubmatch(id)
	circuit = id
	if match != nil {
		circuit, word = match[1]+match[3], legWord(match[2]+match[4])
	}
	if prefix := legPrefix.FindStringSubmatch(id); prefix != nil && !isLegWord(word) && isLegWord(legWord(prefix[1])) {
		return prefix[2], legWord(prefix[1])
	}
	return circuit, word
}

// legsOf says what each word of a column stands for. It is sure if no other meaning is likely.
func legsOf(words []string) (legs map[string]leg, sure bool) {
	for i, pair := range legLetters {
		if len(words) == 2 && slices.Contains(words, pair[0]) && slices.Contains(words, pair[1]) {
			return map[string]leg{pair[0]: workingLeg, pair[1]: protectLeg}, i == 0
		}
	}
	legs = map[string]leg{}
	found := map[leg]bool{}
	for _, word := range words {
		switch {
		case slices.Contains(legWords[workingLeg], word):
			legs[word] = workingLeg
		case slices.Contains(legWords[protectLeg], word):
			legs[word] = protectLeg
		default:
			continue
		}
		found[legs[word]] = true
	}
	return legs, found[protectLeg] && (found[workingLeg] || len(words) == 1)
}

// legsUnder says what the words of a column stand for if they may be legs, and is nil otherwise.
func legsUnder(heading table.Heading, words []string) (legs map[string]leg, guessed bool) {
	legs, sure := legsOf(words)
	// A class such as "Protection" or "Diverse" stands beside other classes or empty cells, and beside no leg.
	isClass := heading.Fits(role.Protection) && len(legs) < 2
	named := heading.HasWord("leg") || heading.HasWord("path", "route") && heading.HasWord("role", "no", "number")
	switch {
	case isClass:
	case sure && len(words) <= len(legs)+1:
		return legs, false
	case len(words) != 2:
	case named && len(legs) == 2:
		return legs, true
	case named:
		return map[string]leg{words[0]: workingLeg, words[1]: protectLeg}, true
	default:
		return answeredLegs(heading, words), true
	}
	return nil, false
}

// answeredLegs reads a yes and a no under a heading such as "Is primary". It is nil for any other column.
func answeredLegs(heading table.Heading, words []string) map[string]leg {
	yes := slices.IndexFunc(words, func(word string) bool { return word == "y" || word == "yes" || word == "true" })
	if yes < 0 || classOf(words[1-yes]) != network.Unprotected {
		return nil
	}
	switch {
	case heading.HasWord("primary", "working", "main"):
		return map[string]leg{words[yes]: workingLeg, words[1-yes]: protectLeg}
	case heading.HasWord("protect", "backup", "standby", "secondary"):
		return map[string]leg{words[yes]: protectLeg, words[1-yes]: workingLeg}
	}
	return nil
}

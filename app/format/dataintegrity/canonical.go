package dataintegrity

import (
	"crypto/sha256"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/format/refusal"
)

// canonicalise returns a document's RDFC-1.0 N-Quads.
//
// It stops short of the algorithm's n-degree step, which can take factorial
// time and which json-gold cannot bound. Only blank nodes that look alike need
// that step; no document of ours has them, so one that does is refused.
func canonicalise(document map[string]any, known []Context) (string, error) {
	expanded, err := expand(document, known)
	if err != nil {
		return "", err
	}
	d := dataset{quads: map[quad]struct{}{}}
	if _, err := d.node(expanded, ""); err != nil {
		return "", err
	}
	quads := slices.Collect(maps.Keys(d.quads))
	labels, err := label(quads)
	if err != nil {
		return "", err
	}
	return serialise(quads, func(blank string) string { return labels[blank] }), nil
}

// label names each blank node by the rank of its first-degree hash.
func label(quads []quad) (map[string]string, error) {
	mentions := map[string][]quad{}
	for _, q := range quads {
		for _, term := range q {
			if isBlank(term) {
				mentions[term] = append(mentions[term], q)
			}
		}
	}
	byHash := make(map[string]string, len(mentions))
	for blank, quads := range mentions {
		hash := sha256.Sum256([]byte(serialise(quads, func(other string) string {
			if other == blank {
				return "_:a"
			}
			return "_:z"
		})))
		byHash[string(hash[:])] = blank
	}
	if len(byHash) < len(mentions) {
		return nil, refusal.New(refusal.TooComplex, "The document has unnamed parts that cannot be told apart.")
	}
	labels := make(map[string]string, len(byHash))
	for rank, hash := range slices.Sorted(maps.Keys(byHash)) {
		labels[byHash[hash]] = "_:c14n" + strconv.Itoa(rank)
	}
	return labels, nil
}

func serialise(quads []quad, rename func(blank string) string) string {
	lines := make([]string, len(quads))
	for i, q := range quads {
		var line strings.Builder
		for _, term := range q {
			if isBlank(term) {
				term = rename(term)
			}
			if term != "" {
				line.WriteString(term)
				line.WriteByte(' ')
			}
		}
		line.WriteString(".\n")
		lines[i] = line.String()
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func isBlank(term string) bool { return strings.HasPrefix(term, "_:") }

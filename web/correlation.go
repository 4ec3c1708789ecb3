package web

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/id"
)

var (
	correlationPattern = regexp.MustCompile(`^[ -~]{1,128}$`)
	tokenPattern       = regexp.MustCompile(`[\w-]{32,}`)
)

// correlate returns the id to answer with, and the one to log and store. They differ if the caller's may hold one of
// our tokens, as the correlationId of /redeem does. Tokens mix upper and lower case, and UUIDs and trace ids do not.
func correlate(given string) (echoed, kept string) {
	if !correlationPattern.MatchString(given) {
		made := id.New[string]()
		return made, made
	}
	for _, word := range tokenPattern.FindAllString(given, -1) {
		if word != strings.ToLower(word) && word != strings.ToUpper(word) {
			digest := sha256.Sum256([]byte(given))
			return given, fmt.Sprintf("sha256:%x", digest[:8])
		}
	}
	return given, given
}

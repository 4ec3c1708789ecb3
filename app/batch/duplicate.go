package batch

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// repeats remembers the good rows of a list so far, to find those that repeat one.
// It keeps digests, so that its size does not depend on the cells.
type repeats struct {
	*recipe
	byKey     map[digest]int
	byAddress map[digest]firstUse
}

type digest [16]byte

func digestOf(parts ...string) digest {
	sum := sha256.Sum256([]byte(strings.ToLower(strings.Join(parts, "\x00"))))
	return digest(sum[:len(digest{})])
}

// firstUse is the first row with an address. Its name is zero if it has none.
type firstUse struct {
	row  int
	name digest
}

func (r *recipe) newRepeats() repeats {
	return repeats{recipe: r, byKey: map[digest]int{}, byAddress: map[digest]firstUse{}}
}

// add remembers a row, or rejects it.
func (r repeats) add(who recipient) *Rejection {
	shown := who.AsShown()
	keyed := shown.joined(r.keys, "") != ""
	var key digest
	if keyed {
		key = digestOf(slice.Map(r.keys, func(column int) string { return shown.Cells[column] })...)
		if first := r.byKey[key]; first > 0 {
			return r.reject(who.Row, Duplicate, Problem{strings.Join(r.Plan.Keys, ", "), fmt.Sprintf("This is a duplicate of row %d.", first)})
		}
	}
	if who.email != "" {
		if problem := r.addAddress(who, keyed); problem != "" {
			return r.reject(who.Row, Duplicate, Problem{r.Plan.Mapping.Email, problem})
		}
	}
	if keyed {
		r.byKey[key] = who.Number
	}
	return nil
}

// addAddress says what is wrong with a row's address, if an earlier one has it. An offer goes to the one person who has its address,
// so a key lets an address repeat only for that same person, or where no offer is made.
func (r repeats) addAddress(who recipient, keyed bool) (problem string) {
	use := firstUse{row: who.Number}
	if name := r.offer(who).Name(); name != "" {
		use.name = digestOf(name)
	}
	address := digestOf(who.email)
	first, seen := r.byAddress[address]
	samePerson := use.name != digest{} && use.name == first.name
	switch {
	case !seen:
		r.byAddress[address] = use
		return ""
	case keyed && (samePerson || !r.Plan.makesOffers()):
		return ""
	case samePerson:
		return fmt.Sprintf("This is a duplicate of row %d.", first.row)
	case !r.Plan.makesOffers():
		return fmt.Sprintf("This address is also in row %d. If two people share it, choose a column that tells rows apart.", first.row)
	}
	return fmt.Sprintf("This address is also in row %d, and an address belongs to one person. "+
		"If this is someone else, give them their own address, or leave it empty and hand their link out.", first.row)
}

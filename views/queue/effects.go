package queue

import (
	"time"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
)

// Reach is all that hangs on a grant, for the pages that say what an act will stop or start.
type Reach struct {
	Grant      grant.Grant
	Copies     []issuance.Copy
	Doors      []door.Credential // those that require its type
	PublicPage bool
}

// effects collects the sentences of a confirmation.
type effects []string

func (e *effects) add(sentence string) { *e = append(*e, sentence) }

func (e *effects) addIf(applies bool, sentence string) {
	if applies {
		e.add(sentence)
	}
}

// copies counts those that a suspension can be undone for, and the rest.
func (r Reach) copies() (suspendable, others int) {
	for _, c := range r.Copies {
		if c.Format.Traits().Suspendable {
			suspendable++
		} else {
			others++
		}
	}
	return suspendable, others
}

func copiesRead(n int, as string) string {
	return ui.Plural(n, "copy in a wallet reads", "copies in wallets read") + " as " + as + "."
}

// stopping is what ends when a grant that counts no longer does.
func (r Reach) stopping() (e effects) {
	g := r.Grant
	if g.Status != grant.Active {
		return nil
	}
	e.add(g.Person.Called() + " can no longer claim work that needs " + g.Type.Label +
		". Steps they have already claimed stay theirs, and whoever proposed those is emailed.")
	return append(e, slice.Map(r.Doors, doors.Ending)...)
}

// starting is the opposite of stopping, unless the last day has passed meanwhile.
func (r Reach) starting(now time.Time) (e effects) {
	g := r.Grant
	if !(grant.Standing{Status: grant.Active, ExpiresAt: g.ExpiresAt}).Counts(now) {
		return effects{"Its last day has passed, so it reads as expired and opens nothing."}
	}
	e.add(g.Person.Called() + " can claim work that needs " + g.Type.Label + " again.")
	e.addIf(r.PublicPage, "Their public page and certificate say that it is valid, at the same link.")
	return append(e, slice.Map(r.Doors, doors.Resuming)...)
}

func (r Reach) confirmation(verb, lead string, action address.Pattern[id.Grant], e effects) ui.Confirmation {
	g := r.Grant
	return ui.Confirmation{
		Title: verb + " " + show.GrantTitle(g) + "?", Lead: lead, Effects: e,
		Button: verb + " the credential", Action: action.For(g.ID), Cancel: address.Grant.For(g.ID),
	}
}

func (r Reach) revocation() ui.Confirmation {
	e := r.stopping()
	e.addIf(len(r.Copies) > 0, copiesRead(len(r.Copies), "revoked from now on"))
	e.addIf(r.Grant.Renews != "", "The credentials that this one renewed are revoked with it.")
	e.add("Any invitation or unclaimed offer of this type to them stops working, and no poster or list can give it back.")
	e.addIf(r.PublicPage, "The public page that they have turned on says that it is revoked.")
	return r.confirmation("Revoke", "To stop it only for a while, suspend it instead.", address.GrantRevoke, e)
}

func (r Reach) suspension() ui.Confirmation {
	suspendable, others := r.copies()
	e := r.stopping()
	e.addIf(suspendable > 0, copiesRead(suspendable, "suspended"))
	e.addIf(others > 0, copiesRead(others, "revoked")+" That format has no suspension, so they are sent a fresh one when it ends.")
	e.addIf(r.PublicPage, "Their public page and certificate say that it is suspended.")
	e.add("No request, offer or poster can give them " + r.Grant.Type.Label + " meanwhile.")
	return r.confirmation("Suspend", "You can reinstate it at any time, with the same dates.", address.GrantSuspend, e)
}

func (r Reach) reinstatement(now time.Time) ui.Confirmation {
	suspendable, others := r.copies()
	e := r.starting(now)
	e.addIf(suspendable > 0, "The suspension is lifted from "+ui.Plural(suspendable, "copy in a wallet", "copies in wallets")+".")
	e.addIf(others > 0, ui.Plural(others, "copy stays", "copies stay")+" revoked. Their email has a link to a fresh one.")
	c := r.confirmation("Reinstate", "It keeps the dates that it had.", address.GrantReinstate, e)
	c.Benign = true
	return c
}

func (r Reach) correction() ui.Confirmation {
	var e effects
	e.addIf(len(r.Copies) > 0, copiesRead(len(r.Copies), "revoked from now on"))
	e.add("If it counts afterwards, their email has a link to a fresh copy.")
	e.addIf(r.PublicPage, "Their public page and certificate show the new details, at the same link.")
	e.addIf(r.Grant.Status == grant.Active, "A last day in the past ends it at once, for work and for doors.")
	e.addIf(r.Grant.Status == grant.Expired, "A last day from today on makes it count again, for work and for doors.")
	c := r.confirmation("Correct", "The audit trail keeps what it said before.", address.GrantCorrect, e)
	c.Benign = true
	return c
}

func (r Reach) restoration(now time.Time) ui.Confirmation {
	e := append(effects{"They get a new credential with the same name, dates and details. The revoked one stays on record."}, r.starting(now)...)
	e.addIf(len(r.Copies) > 0, ui.Plural(len(r.Copies), "copy in a wallet stays", "copies in wallets stay")+" revoked. Their email has a link to a fresh one.")
	c := r.confirmation("Restore", "This is for a revocation that was a mistake.", address.GrantRestore, e)
	c.Benign = true
	return c
}

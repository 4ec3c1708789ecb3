// Package event is the append-only audit trail, from which timelines and webhooks are made.
// Log.Record is the only way to add to it. app/followers.go lists what each event sets off.
package event

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Type names what happened. Its text is stored and published, and never changes.
type Type string

var labels = map[Type]message.Key{}

// Define declares a type, with the words that timelines show for it. Call it from a package-level var.
func Define(name string, label message.Key) Type {
	if _, taken := labels[Type(name)]; taken {
		panic("event type defined twice: " + name)
	}
	labels[Type(name)] = label
	return Type(name)
}

// Label is the type in plain words.
func (t Type) Label() message.Message {
	if label, defined := labels[t]; defined {
		return message.New(label)
	}
	return message.Verbatim(string(t))
}

// Types lists every defined type, by name.
func Types() []Type { return slices.Sorted(maps.Keys(labels)) }

// ActorKind says what sort of party caused an event.
type ActorKind string

const (
	ByPerson    ActorKind = "person"    // signed in, or with an API token
	BySystem    ActorKind = "system"    // a job or the command line
	ByRecipient ActorKind = "recipient" // whoever holds an invitation, or their wallet
	ByExternal  ActorKind = "external"  // another system, such as a pass provider
	ByVisitor   ActorKind = "visitor"   // a stranger who has scanned a card
	ByChannel   ActorKind = "channel"   // a mail server or other delivery channel
)

// Source is who caused an event, and in which organisation.
type Source struct {
	Org   id.Org    `bun:"org_id"`
	Kind  ActorKind `bun:"actor_kind"`
	Actor id.Person `bun:"actor_id,nullzero"`
}

// From is a source that is not a known person.
func From(org id.Org, kind ActorKind) Source { return Source{Org: org, Kind: kind} }

// Event holds ids and codes only, so that erasing a person leaves it whole.
type Event struct {
	bun.BaseModel `bun:"table:events,alias:e"`

	ID int64 `bun:"id,pk,autoincrement"`
	Source
	Type Type      `bun:"type"`
	At   time.Time `bun:"at"`

	Person         id.Person     `bun:"person_id,nullzero"` // whom it is about
	CredentialType id.Type       `bun:"type_id,nullzero"`
	Offer          id.Offer      `bun:"offer_id,nullzero"`
	Invitation     id.Invitation `bun:"invitation_id,nullzero"`
	Subject        string        `bun:"subject_id,nullzero"` // the UUID of any other row it is about: a request, a grant, a step
	Code           string        `bun:"code,nullzero"`       // a word of ours, such as a role or the reason for a failure
	Correlation    string        `bun:"correlation_id,nullzero"`

	// Note is free text, kept in a table of its own that can be erased.
	Note string `bun:"note,scanonly"`
}

type correlationKey struct{}

// WithCorrelation marks the events recorded under ctx as parts of one request.
func WithCorrelation(ctx context.Context, correlation string) context.Context {
	return context.WithValue(ctx, correlationKey{}, correlation)
}

// Correlation returns what WithCorrelation set, or "".
func Correlation(ctx context.Context) string {
	correlation, _ := ctx.Value(correlationKey{}).(string)
	return correlation
}

// People lists whom each event is about.
func People(events []Event) []id.Person {
	people := make([]id.Person, len(events))
	for i, e := range events {
		people[i] = e.Person
	}
	return people
}

// Change writes a value before and after, for a note. It needs no language.
func Change(before, after string) string {
	return cmp.Or(before, "—") + " → " + cmp.Or(after, "—")
}

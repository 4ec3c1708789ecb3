package event

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Entry is an event with the names that its ids have today.
type Entry struct {
	Event      `bun:",extend"`
	ActorName  string `bun:"actor_name,scanonly"`
	PersonName string `bun:"person_name,scanonly"`
	TypeLabel  string `bun:"type_label,scanonly"`
}

// Filter narrows the trail. Only Org is needed; the caller has authorised the rest.
type Filter struct {
	Org            id.Org
	Person         id.Person   // events about them
	Involving      []id.Person // events about them or caused by them; if empty but not nil, none
	CredentialType id.Type
	Offer          id.Offer
	Invitation     id.Invitation
	Subject        string
	Types          []Type
	From, Until    time.Time // Until is exclusive
	OlderThan      int64     // the id of the last event already seen, to page from
	OldestFirst    bool
	Limit          int
}

// Select is the query behind Find, for a caller that adds conditions of its own. The table's alias is e.
func Select(q bun.IDB, f Filter, into *[]Entry) *bun.SelectQuery {
	query := q.NewSelect().Model(into).ColumnExpr("e.*").
		ColumnExpr("(SELECT note FROM event_notes WHERE event_id = e.id) AS note").
		ColumnExpr("(SELECT coalesce(nullif(name, ''), email) FROM people WHERE id = e.actor_id) AS actor_name").
		ColumnExpr("(SELECT coalesce(nullif(name, ''), email) FROM people WHERE id = e.person_id) AS person_name").
		ColumnExpr("(SELECT label FROM credential_types WHERE id = e.type_id) AS type_label").
		Where("e.org_id = ?", f.Org)
	for _, c := range []struct{ condition, value string }{
		{"e.person_id = ?", string(f.Person)},
		{"e.type_id = ?", string(f.CredentialType)},
		{"e.offer_id = ?", string(f.Offer)},
		{"e.invitation_id = ?", string(f.Invitation)},
		{"e.subject_id = ?", f.Subject},
	} {
		if c.value != "" {
			query.Where(c.condition, c.value)
		}
	}
	if len(f.Involving) > 0 {
		query.Where("e.person_id IN (?0) OR e.actor_id IN (?0)", bun.List(f.Involving))
	} else if f.Involving != nil {
		query.Where("false")
	}
	if len(f.Types) > 0 {
		query.Where("e.type IN (?)", bun.List(f.Types))
	}
	if !f.From.IsZero() {
		query.Where("e.at >= ?", f.From)
	}
	if !f.Until.IsZero() {
		query.Where("e.at < ?", f.Until)
	}
	if f.OlderThan != 0 {
		query.Where("(e.at, e.id) < ((SELECT at FROM events WHERE id = ?0 AND org_id = ?1), ?0)", f.OlderThan, f.Org)
	}
	return query
}

// Find returns the matching events, newest first unless the filter says otherwise.
func Find(ctx context.Context, q bun.IDB, f Filter) ([]Entry, error) {
	entries := []Entry{}
	order := "e.at DESC, e.id DESC"
	if f.OldestFirst {
		order = "e.at, e.id"
	}
	err := Select(q, f, &entries).OrderExpr(order).Limit(int64(f.Limit)).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("find events: %w", err)
	}
	return entries, nil
}

// Doer says in words who caused the event.
func (e Entry) Doer() message.Message {
	if e.ActorName != "" {
		return message.Verbatim(e.ActorName)
	}
	return message.New(unnamed[e.Kind])
}

var unnamed = map[ActorKind]message.Key{
	ByPerson:    "Someone erased",
	BySystem:    "Laurel",
	ByRecipient: "The recipient",
	ByExternal:  "Another system",
	ByVisitor:   "A visitor",
	ByChannel:   "The delivery service",
}

// Happened reports whether an invitation already has an event of a type. It lets a caller who has locked the invitation
// record only the first of the events that each opening of a link would repeat. It is false for an empty id.
func Happened(ctx context.Context, tx bun.Tx, invitation id.Invitation, happened Type) (bool, error) {
	if invitation == "" {
		return false, nil
	}
	found, err := tx.NewSelect().Table("events").Where("invitation_id = ? AND type = ?", invitation, happened).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("look for an earlier %s: %w", happened, err)
	}
	return found, nil
}

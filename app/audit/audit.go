// Package audit reads the event trail on someone's behalf: timelines, the audit page and its export.
package audit

import (
	"context"
	"io"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/sheet"
)

// Service reads events.
type Service struct {
	core.Deps
	accounts *account.Service
}

// New returns the service.
func New(deps core.Deps, accounts *account.Service) *Service { return &Service{deps, accounts} }

// Trail returns one page of the organisation's events, the newest first, to admins and auditors.
func (s *Service) Trail(ctx context.Context, by account.Actor, f event.Filter) ([]event.Entry, error) {
	if err := by.Require(account.Auditor); err != nil {
		return nil, err
	}
	f.Org = by.Org.ID
	return event.Find(ctx, s.DB, f)
}

// Timeline returns what happened to a person and to the offers made to them, the newest first.
// An issuer sees only the events about types in their scopes.
func (s *Service) Timeline(ctx context.Context, by account.Actor, person id.Person, w core.Window) (core.List[event.Entry], error) {
	p, err := s.accounts.Person(ctx, by, person)
	if err != nil {
		return core.List[event.Entry]{}, err
	}
	var entries []event.Entry
	query := event.Select(s.DB, event.Filter{Org: p.Org}, &entries).Apply(by.Readable("e.type_id")).
		Where(`e.id = ANY (ARRAY(SELECT id FROM events WHERE person_id = ?0 UNION SELECT id FROM events WHERE offer_id = ANY (ARRAY(
			SELECT id FROM offers WHERE person_id = ?0
			UNION SELECT id FROM offers WHERE org_id = ?1 AND person_id IS NULL AND lower(email) = lower(?2)))))`, p.ID, p.Org, p.Email).
		OrderExpr("e.at DESC, e.id DESC")
	return core.Page(ctx, query, &entries, w)
}

// OfGrant returns the latest events of a grant and of its offers, the newest first.
func (s *Service) OfGrant(ctx context.Context, by account.Actor, g credential.Grant) ([]event.Entry, error) {
	var entries []event.Entry
	err := event.Select(s.DB, event.Filter{Org: by.Org.ID}, &entries).Apply(by.Readable("e.type_id")).
		Where(`e.id = ANY (ARRAY(SELECT id FROM events WHERE subject_id = ?0
			UNION SELECT id FROM events WHERE offer_id = ANY (ARRAY(SELECT id FROM offers WHERE grant_id = ?0))))`, g.ID).
		OrderExpr("e.at DESC, e.id DESC").Limit(100).Scan(ctx)
	return entries, err
}

// exportChunk rows are read at a time, so that an export holds neither much memory nor a connection.
const exportChunk = 2000

// Export streams every event that matches as CSV, the newest first.
func (s *Service) Export(ctx context.Context, by account.Actor, f event.Filter, to io.Writer) error {
	f.Limit = exportChunk
	entries, err := s.Trail(ctx, by, f)
	if err != nil {
		return err
	}
	file := sheet.NewWriter(to)
	err = file.Write(
		"Event", "Time ("+by.Org.TimeZone+")", "Action", "Description", "Done by", "Person", "Credential type", "Detail", "Note",
		"Done by id", "Person id", "Subject id", "Offer id", "Invitation id", "Correlation id",
	)
	for err == nil && len(entries) > 0 {
		for _, e := range entries {
			if err := file.Write(row(by.Org, e)...); err != nil {
				return err
			}
		}
		f.OlderThan = entries[len(entries)-1].ID
		entries, err = s.Trail(ctx, by, f)
	}
	if err != nil {
		return err
	}
	return file.Flush()
}

func row(org account.Org, e event.Entry) []string {
	return []string{
		strconv.FormatInt(e.ID, 10), e.At.In(org.Location()).Format(time.DateTime), string(e.Type), e.Type.Label(),
		e.Doer(), e.PersonName, e.TypeLabel, e.Code, e.Note,
		string(e.Actor), string(e.Person), e.Subject, string(e.Offer), string(e.Invitation), e.Correlation,
	}
}

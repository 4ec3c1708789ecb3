package certificate

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/db"
)

const pagePurpose secret.Purpose = "certificate-page"

// page is what a certificate's QR code opens.
type page struct {
	bun.BaseModel `bun:"table:certificates,alias:page"`

	TokenHash []byte    `bun:"token_hash,pk"`
	Salt      []byte    `bun:"salt"`
	Org       id.Org    `bun:"org_id"`
	Person    id.Person `bun:"person_id"`
	Grant     id.Grant  `bun:"grant_id"`
	Claims    []string  `bun:"claims,array"`
	CreatedAt time.Time `bun:"created_at"`
}

func (s *Service) link(p page) string {
	return s.Site.URL(address.CertificatePage.For(string(s.Master.TokenOf(pagePurpose, p.Salt))))
}

func (s *Service) requireCounts(g grant.Grant) error {
	if !g.Counts(s.Now()) {
		return fault.Conflict("Only an active credential has a certificate.")
	}
	return nil
}

// Link is the live page of a grant's certificate as it would be printed now. The caller has authorised it.
func (s *Service) Link(ctx context.Context, source event.Source, g grant.Grant) (string, error) {
	if err := s.requireCounts(g); err != nil {
		return "", err
	}
	own := g.Type.Design.Certificate
	claims := append([]string{}, slice.Map(printedClaims(g), func(c grant.Shown) string { return c.Name })...)
	claims = slice.Distinct(append(claims, g.MergeFields(s.Language).ClaimsIn(own.Title, own.BeforeName, own.AfterName, own.Note)...))
	p, err := find(ctx, s.DB, g.ID, claims)
	if db.IsMissing(err) {
		p, err = db.InTx(ctx, s.DB, func(tx bun.Tx) (page, error) { return s.insert(ctx, tx, source, g, claims) })
	}
	return s.link(p), err
}

func find(ctx context.Context, q bun.IDB, grantID id.Grant, claims []string) (p page, err error) {
	if err := q.NewSelect().Model(&p).Where("grant_id = ? AND claims = ?", grantID, pgdialect.Array(claims)).Limit(1).Scan(ctx); err != nil {
		return p, fmt.Errorf("look for the certificate's page: %w", err)
	}
	return p, nil
}

// insert holds the person's lock, so that no page is made twice, or after an erasure.
func (s *Service) insert(ctx context.Context, tx bun.Tx, source event.Source, g grant.Grant, claims []string) (page, error) {
	holder, err := account.LockPerson(ctx, tx, g.Org, g.PersonID)
	if err != nil {
		return page{}, err
	}
	if !holder.ErasedAt.IsZero() {
		return page{}, fault.NotFound("There is no such credential.")
	}
	p, err := find(ctx, tx, g.ID, claims)
	if !db.IsMissing(err) {
		return p, err
	}
	salt, token := s.Master.NewSalt(pagePurpose)
	p = page{TokenHash: token.Hash(), Salt: salt, Org: g.Org, Person: g.PersonID, Grant: g.ID, Claims: claims, CreatedAt: s.Now()}
	if _, err := tx.NewInsert().Model(&p).Returning("NULL").Exec(ctx); err != nil {
		return p, fmt.Errorf("store the certificate's page: %w", err)
	}
	return p, s.Events.Record(ctx, tx, source, g.Event(Made))
}

// Open reads the page behind a certificate's code, as its grant stands now.
func (s *Service) Open(ctx context.Context, token secret.Token) (verification.Shared, error) {
	var p page
	err := s.DB.NewSelect().Model(&p).Where("token_hash = ?", secret.FromLink(string(token)).Hash()).Scan(ctx)
	if db.IsMissing(err) {
		return verification.Shared{}, s.Throttle.Unknown(ctx, fault.NotFound("No certificate has this code. It may be a sample, or the link may be incomplete."))
	}
	if err != nil {
		return verification.Shared{}, fmt.Errorf("load the certificate's page: %w", err)
	}
	shared, err := s.verifier.Shared(ctx, verification.Page{Org: p.Org, Grant: p.Grant, Claims: p.Claims})
	shared.Link = s.link(p)
	return shared, err
}

// MoveToRestored has the certificates of a revoked grant lead to the grant that restores it.
func MoveToRestored(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, "UPDATE certificates c SET grant_id = g.id FROM grants g WHERE g.id IN (?) AND c.grant_id = g.restores_id", bun.List(grant.Subjects(events)))
	if err != nil {
		return fmt.Errorf("move the certificates' pages: %w", err)
	}
	return nil
}

// Erase ends the pages of a person's certificates.
func Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM certificates WHERE person_id = ?", person); err != nil {
		return fmt.Errorf("delete the person's certificates: %w", err)
	}
	return nil
}

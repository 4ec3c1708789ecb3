// Package badge gives any grant as an Open Badge, whatever its type's wallet format.
//
// A badge is a signed copy like a wallet's, with a status entry of its own. Downloading it again gives the same badge, until a
// suspension or a correction has revoked that. The next download is then a new one.
package badge

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"fmt"
	"image/png"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/openbadge"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// Issued has the grant as its subject.
var Issued = event.Define("badge.issued", "Open Badge issued")

const (
	linkPurpose secret.Purpose = "badge-link"
	saltPurpose secret.Purpose = "badge-salt"

	// LinkLife is short, since a link cannot be cancelled and the holder's page always has a new one.
	LinkLife = 24 * time.Hour
)

// Service issues badges.
type Service struct {
	platform.Deps
	grants      *grant.Service
	keys        *keyring.Service
	statusLists *statuslist.Service
}

// New returns the service.
func New(deps platform.Deps, grants *grant.Service, keys *keyring.Service, statusLists *statuslist.Service) *Service {
	return &Service{deps, grants, keys, statusLists}
}

// record is what is kept of a grant's newest badge.
type record struct {
	bun.BaseModel `bun:"table:badges,alias:b"`

	Grant    id.Grant          `bun:"grant_id,pk"`
	ID       string            `bun:"id"`
	List     statuslist.ListID `bun:"status_list_id"`
	Index    int               `bun:"status_index"`
	IssuedAt time.Time         `bun:"issued_at"`
}

// JSON returns the badge of a grant that counts. The caller has authorised it.
func (s *Service) JSON(ctx context.Context, source event.Source, g grant.Grant) (grant.File, error) {
	if err := s.requireCounts(g); err != nil {
		return grant.File{}, err
	}
	r, err := s.unrevoked(ctx, s.DB, g.ID)
	if db.IsMissing(err) {
		r, g, err = s.issue(ctx, source, g)
	} else if err == nil { // the entry may have followed a correction that the caller has not seen
		g, err = s.grants.LoadGrant(ctx, s.DB, g.Org, g.ID)
	}
	if err != nil {
		return grant.File{}, err
	}
	org, err := account.LoadOrg(ctx, s.DB, g.Org)
	if err != nil {
		return grant.File{}, err
	}
	signer, err := s.keys.Signer(ctx, org, keyring.AlgorithmOf(format.LDPVC))
	if err != nil {
		return grant.File{}, err
	}
	signed, err := openbadge.Sign(signer, s.describe(org, g, r))
	if err != nil {
		return grant.File{}, fmt.Errorf("sign the badge: %w", err)
	}
	return grant.File{Name: g.FileName(".json"), ContentType: "application/json", Content: signed}, nil
}

func (s *Service) requireCounts(g grant.Grant) error {
	if !g.Counts(s.Now()) {
		return fault.Conflict("Only an active credential can be downloaded as a badge.")
	}
	return nil
}

func (s *Service) unrevoked(ctx context.Context, q bun.IDB, grantID id.Grant) (r record, err error) {
	err = q.NewSelect().Model(&r).Join("JOIN status_entries e ON e.list_id = status_list_id AND e.index = status_index").
		Where("b.grant_id = ? AND NOT e.revoked", grantID).Scan(ctx)
	if err != nil {
		return r, fmt.Errorf("load the grant's badge: %w", err)
	}
	return r, nil
}

// issue gives a grant a status entry. It also returns the grant as it was under its holder's lock, which is what may be signed with that entry.
func (s *Service) issue(ctx context.Context, source event.Source, seen grant.Grant) (r record, g grant.Grant, err error) {
	slot, err := s.statusLists.Reserve(ctx, seen.Org, format.LDPVC)
	if err != nil {
		return r, g, err
	}
	err = db.Do(ctx, s.DB, func(tx bun.Tx) (err error) {
		if _, err := account.LockPerson(ctx, tx, seen.Org, seen.PersonID); err != nil {
			return err
		}
		g, err = s.grants.LoadGrant(ctx, tx, seen.Org, seen.ID)
		if err != nil {
			return err
		}
		if err := s.requireCounts(g); err != nil {
			return err
		}
		r, err = s.unrevoked(ctx, tx, g.ID)
		if !db.IsMissing(err) { // another download came first
			return err
		}
		r = record{Grant: g.ID, ID: id.New[string](), List: slot.List, Index: slot.Index, IssuedAt: s.Now()}
		if _, err := tx.NewInsert().Model(&r).On("CONFLICT (grant_id) DO UPDATE").Exec(ctx); err != nil {
			return fmt.Errorf("store the badge: %w", err)
		}
		if err := statuslist.Bind(ctx, tx, slot, g.ID); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, source, g.Event(Issued))
	})
	return r, g, err
}

func (s *Service) describe(org account.Org, g grant.Grant, r record) openbadge.Badge {
	t := g.Type
	b := openbadge.Badge{
		ID: "urn:uuid:" + r.ID, Name: t.Label,
		Issuer:      openbadge.Profile{ID: s.keys.DID(org), Name: g.Profile.Name, Image: openbadge.ImageAt(upload.ImageURL(s.Site, g.Profile.Logo))},
		AwardedDate: g.ObtainedOn.End(org.Location()).Add(time.Second - 12*time.Hour), // midday, which is the same date in most of the world
		ValidFrom:   r.IssuedAt.Add(-jws.Backdate), ValidUntil: g.ExpiresAt,
		Status: vc.NewStatus(statusbits.Entry{URI: s.statusLists.URL(org, r.List), Index: r.Index}),
		Subject: openbadge.Subject{LicenseNumber: g.Number, Achievement: openbadge.Achievement{
			ID: t.VCT(s.Site, org), Name: t.Label, Description: cmp.Or(t.Description, t.Label), Image: openbadge.ImageAt(s.Site.URL(t.BitmapPath())),
			Criteria: openbadge.Criteria{Narrative: cmp.Or(t.Criteria, s.Language.Say("Meet the requirements of %s for %s.", g.Profile.Name, t.Label))},
		}},
	}
	if dataintegrity.IsIRI(g.Profile.Website) {
		b.Issuer.URL = g.Profile.Website
	}
	if g.AwardedBy != "" { // a profile must have an id, and Laurel knows only the body's name
		b.Subject.Source = &openbadge.Profile{ID: uuid.NewSHA1(uuid.NameSpaceURL, []byte(b.Issuer.ID+"#"+g.AwardedBy)).URN(), Name: g.AwardedBy}
	}
	if g.Person.Email == "" {
		b.Subject.ID = g.Person.DID
	} else {
		salt := hex.EncodeToString(s.Master.MAC(saltPurpose, []byte(r.ID))[:16])
		b.Subject.Identifier = append(b.Subject.Identifier, openbadge.Addressed(g.Person.Email, salt))
	}
	if g.HolderName != "" {
		b.Subject.Identifier = append(b.Subject.Identifier, openbadge.Named(g.HolderName))
	}
	return b
}

// PNG is JSON, baked into the type's image.
func (s *Service) PNG(ctx context.Context, source event.Source, g grant.Grant) (grant.File, error) {
	signed, err := s.JSON(ctx, source, g)
	if err != nil {
		return signed, err
	}
	picture, err := s.picture(ctx, g.Type)
	if err != nil {
		return grant.File{}, err
	}
	return grant.File{Name: g.FileName(".png"), ContentType: "image/png", Content: openbadge.Bake(picture, signed.Content)}, nil
}

func (s *Service) picture(ctx context.Context, t grant.Type) ([]byte, error) {
	const side = 600 // which keeps even a photograph within what /verify takes
	if t.Image == "" {
		return artwork.Of(string(t.ID)).PNG(), nil
	}
	scaled, err := upload.LoadScaled(ctx, s.DB, upload.Image, t.Image, side)
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	err = png.Encode(&encoded, scaled)
	return encoded.Bytes(), err
}

// Link serves a grant's badge to a wallet that fetches one. The caller has authorised it.
func (s *Service) Link(g grant.Grant) string {
	payload := fmt.Sprintf("%s.%d", g.ID, s.Now().Add(LinkLife).Unix())
	return s.Site.URL(address.BadgeLink.For(string(s.Master.SignLink(linkPurpose, payload))))
}

// Open returns the badge behind a link.
func (s *Service) Open(ctx context.Context, token secret.Token) (grant.File, error) {
	unknown := fault.NotFound("There is no such badge.")
	payload, ours := s.Master.VerifyLink(linkPurpose, secret.FromLink(string(token)))
	if !ours {
		return grant.File{}, s.Throttle.Unknown(ctx, unknown)
	}
	grantID, ends, _ := strings.Cut(payload, ".")
	if until, err := strconv.ParseInt(ends, 10, 64); err != nil || s.Now().Unix() >= until {
		return grant.File{}, fault.NotFound("This link has expired. Your credential’s page has a new one.")
	}
	var org id.Org
	if err := s.DB.NewRaw("SELECT org_id FROM grants WHERE id = ?", grantID).Scan(ctx, &org); err != nil {
		return grant.File{}, fault.IfMissing(err, "There is no such badge.")
	}
	g, err := s.grants.LoadGrant(ctx, s.DB, org, id.Grant(grantID))
	if err != nil {
		return grant.File{}, err
	}
	return s.JSON(ctx, event.From(org, event.ByRecipient), g)
}

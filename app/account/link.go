package account

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// LinkPurpose says what pressing a mailed link's button does.
type LinkPurpose string

const (
	LinkSignIn      LinkPurpose = "sign_in"
	LinkReset       LinkPurpose = "reset"
	LinkJoin        LinkPurpose = "join"
	LinkChangeEmail LinkPurpose = "change_email"
	LinkCommandLine LinkPurpose = "command_line" // printed, never mailed
)

const (
	signInLife  = time.Hour
	confirmLife = 24 * time.Hour
	welcomeLife = 72 * time.Hour
)

// Link proves that someone can read the mail of an address.
type Link struct {
	bun.BaseModel `bun:"table:account_links"`

	TokenHash  []byte      `bun:"token_hash,pk"`
	Purpose    LinkPurpose `bun:"purpose"`
	Org        id.Org      `bun:"org_id"`
	Person     id.Person   `bun:"person_id,nullzero"` // empty for someone new who is joining
	Email      string      `bun:"email"`
	Name       string      `bun:"name"`
	Next       string      `bun:"next"`                 // the page to go to afterwards
	SealedNext []byte      `bun:"sealed_next,nullzero"` // how that is stored, since it may be an invitation's link
	Team       id.Team     `bun:"team_id,nullzero"`     // that someone who is joining is put in
	ExpiresAt  time.Time   `bun:"expires_at"`

	look id.Profile // that of its mail, if it is one of the organisation's
}

const nextPurpose secret.Purpose = "link-next"

func (s *Service) mintLink(ctx context.Context, q bun.IDB, link Link, life time.Duration) (string, error) {
	token := secret.NewToken()
	link.TokenHash, link.ExpiresAt = token.Hash(), s.Now().Add(life)
	link.Next, link.SealedNext = "", s.Master.Seal(nextPurpose, []byte(link.Next))
	_, err := q.NewInsert().Model(&link).Exec(ctx)
	if err != nil {
		return "", fmt.Errorf("store link: %w", err)
	}
	return s.Site.Link(address.SignInConfirm, token), nil
}

// SignInLink returns a sign-in link without mailing it. It is for the command line, and so asks for no second factor.
func (s *Service) SignInLink(ctx context.Context, p Person) (string, error) {
	if p.Disabled() {
		return "", errDisabled
	}
	return s.mintLink(ctx, s.DB, Link{Purpose: LinkCommandLine, Org: p.Org, Person: p.ID, Email: p.Email}, signInLife)
}

var errLinkGone = fault.NotFound("This link has been used or has run out. You can ask for a new one.")

// PeekLink reads a link without spending it, since mail scanners open every link they see.
func (s *Service) PeekLink(ctx context.Context, token secret.Token) (Link, error) {
	var link Link
	err := s.DB.NewSelect().Model(&link).Where("token_hash = ? AND expires_at > ?", token.Hash(), s.Now()).Scan(ctx)
	if db.IsMissing(err) {
		return link, s.Throttle.Unknown(ctx, errLinkGone)
	}
	if err != nil {
		return Link{}, fmt.Errorf("load link: %w", err)
	}
	if link.SealedNext != nil {
		next, err := s.Master.Open(nextPurpose, link.SealedNext)
		if err != nil {
			return Link{}, fmt.Errorf("unseal where a link leads: %w", err)
		}
		link.Next = string(next)
	}
	return link, nil
}

// Admit refuses a visitor, who may be nobody, that the link is not for. A new address is confirmed only by
// the person who asked for it, signed in: a mistyped one would otherwise give their account to a stranger.
func (l Link) Admit(visitor Actor) error {
	if l.Purpose == LinkChangeEmail && visitor.Person != l.Person {
		return fault.Forbidden("To confirm a new address, first sign in with your present one. Then open this link again.")
	}
	return nil
}

// UseLink spends a link, does what it was for and starts a session. A reset needs a password; someone new may give one.
// Confirming a new address starts none, since the visitor has theirs.
func (s *Service) UseLink(ctx context.Context, visitor Actor, token secret.Token, password, device string) (secret.Token, Link, error) {
	link, err := s.PeekLink(ctx, token)
	if err != nil {
		return "", link, err
	}
	if err := link.Admit(visitor); err != nil {
		return "", link, err
	}
	var hash string
	if link.Purpose == LinkReset || (link.Person == "" && password != "") {
		var c fault.Check
		checkPassword(&c, password)
		if err := c.Err(); err != nil {
			return "", link, err
		}
		hash = hashPassword(password)
	}
	session, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		p, err := s.linkOwner(ctx, tx, link)
		if err != nil {
			return "", err
		}
		spent, err := db.Changed(tx.NewDelete().Model(&link).WherePK().Exec(ctx))
		if err != nil {
			return "", fmt.Errorf("spend link: %w", err)
		}
		if !spent {
			return "", errLinkGone
		}
		if err := s.applyLink(ctx, tx, link, &p); err != nil {
			return "", err
		}
		if link.Purpose == LinkChangeEmail {
			return "", nil
		}
		if link.Person == "" && hash != "" && !p.SecondFactor { // a first password, and no reset
			if err := s.setPassword(ctx, tx, p, hash, "", BrowsersOnly); err != nil {
				return "", err
			}
			return s.StartSession(ctx, tx, p, ByLink, device)
		}
		session := Session{Method: ByLink, Device: device, NewPassword: hash}
		if link.Purpose == LinkCommandLine {
			session.Method = ByCommandLine
		}
		return s.start(ctx, tx, p, session)
	})
	return session, link, err
}

func (s *Service) linkOwner(ctx context.Context, tx bun.Tx, link Link) (Person, error) {
	if link.Person != "" {
		return LockPerson(ctx, tx, link.Org, link.Person)
	}
	return s.FindOrInsert(ctx, tx, event.From(link.Org, event.ByRecipient), Person{Name: link.Name, Email: link.Email})
}

// applyLink does what a link was for, apart from setting a password and signing in.
func (s *Service) applyLink(ctx context.Context, tx bun.Tx, link Link, p *Person) error {
	switch link.Purpose {
	case LinkChangeEmail:
		if err := s.Events.Record(ctx, tx, p.source(), event.Event{Type: Moving, Person: p.ID}); err != nil {
			return err
		}
		p.Email = link.Email
		return s.Save(ctx, tx, p.source(), p)
	case LinkJoin:
		return s.join(ctx, tx, link, p)
	case LinkSignIn, LinkReset, LinkCommandLine:
	}
	return nil
}

func (s *Service) join(ctx context.Context, tx bun.Tx, link Link, p *Person) error {
	if p.Name == "" { // they were known only by the address of an offer
		p.Name = link.Name
		if err := s.Save(ctx, tx, p.source(), p); err != nil {
			return err
		}
	}
	if link.Team != "" {
		if err := s.Events.Record(ctx, tx, p.source(), event.Event{Type: JoinedByTeamLink, Person: p.ID, Subject: string(link.Team)}); err != nil {
			return err
		}
	}
	if p.Holds(Improver) {
		return nil
	}
	org, err := LoadOrg(ctx, tx, link.Org)
	if err != nil {
		return err
	}
	_, err = s.askForRole(ctx, tx, org, p, RoleInput{Role: Improver})
	return err
}

// Admit is joining for someone whose address the caller has seen proved by other means than a mailed link.
func (s *Service) Admit(ctx context.Context, tx bun.Tx, org id.Org, name, email string) (Person, error) {
	link := Link{Org: org, Name: name, Email: email}
	p, err := s.linkOwner(ctx, tx, link)
	if err != nil {
		return p, err
	}
	err = s.join(ctx, tx, link, &p)
	return p, err
}

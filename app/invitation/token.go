package invitation

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// PassLife is how long a passed identity check counts.
const PassLife = 30 * time.Minute

const passPurpose secret.Purpose = "invitation-pass"

// verdict is what a token says of its holder's identity. An invitation's own token says nothing.
type verdict string

const (
	unchecked verdict = ""
	passed    verdict = "p"
	mismatch  verdict = "m"
	coded     verdict = "c" // passed, and has also given the transaction code
)

// pass is the token that ends an identity check. It needs no row: it names the invitation, and
// carries the verdict until it runs out. After that it is worth no more than the invitation's own.
func (s *Service) pass(invitation id.Invitation, v verdict) secret.Token {
	return s.Master.Sign(passPurpose, fmt.Sprintf("%s.%s.%d.%x", invitation, v, s.Now().Add(PassLife).Unix(), secret.Random(4)))
}

// readPass reads the payload of a pass whose signature is good.
func (s *Service) readPass(payload string) (id.Invitation, verdict) {
	parts := strings.Split(payload, ".")
	invitation := id.Invitation(parts[0])
	until, _ := strconv.ParseInt(parts[2], 10, 64) // we wrote it; and zero would count as run out
	if s.Now().Unix() >= until {
		return invitation, unchecked
	}
	return invitation, verdict(parts[1])
}

var errUnknown = fault.NotFound("We do not know this invitation. Check that you copied the whole link from your email.")

// byToken finds an invitation of any status, by its own token or by a pass. An unknown token counts as a guess.
func (s *Service) byToken(ctx context.Context, token secret.Token) (i Invitation, v verdict, err error) {
	query := s.DB.NewSelect().Model(&i)
	token = secret.FromLink(string(token))
	if payload, signed := s.Master.Verify(passPurpose, token); signed {
		var invitation id.Invitation
		invitation, v = s.readPass(payload)
		query.Where("id = ?", invitation)
	} else {
		query.Where("token_hash = ?", token.Hash())
	}
	err = query.Scan(ctx)
	if db.IsMissing(err) {
		return i, v, s.Throttle.Unknown(ctx, errUnknown)
	}
	if err != nil {
		return i, v, fmt.Errorf("find the invitation by its token: %w", err)
	}
	i.applyExpiry(s.Now())
	return i, v, nil
}

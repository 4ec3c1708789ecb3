package invitation

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/db"
)

const (
	checkLife                   = 30 * time.Minute
	statePurpose secret.Purpose = "identity-check"
)

// checkRow is an identity check in flight.
type checkRow struct {
	bun.BaseModel `bun:"table:identity_checks"`

	ID         string              `bun:"id,pk"`
	Invitation id.Invitation       `bun:"invitation_id"`
	Method     offer.IdentityCheck `bun:"method"`
	Email      string              `bun:"email"`
	Name       string              `bun:"name"`
	Base       string              `bun:"base_url"`
	CodeMAC    []byte              `bun:"code_mac,nullzero"`
	Failures   int                 `bun:"failures"`
	ExpiresAt  time.Time           `bun:"expires_at"`
}

// Checking is an identity check in flight, as the caller who began it sees it.
type Checking struct {
	Redemption
	// State names the check on its page and at the provider. The token is sealed inside it, so that no row holds that.
	State string
	Token secret.Token
	row   checkRow
}

// Path is the check's page.
func (c Checking) Path() string { return address.InviteCheck + "?state=" + c.State }

// SentTo is the address that a code has gone to, or "".
func (c Checking) SentTo() string {
	if c.row.CodeMAC == nil {
		return ""
	}
	return c.row.Email
}

// Base is the site at which the invitation is being redeemed.
func (c Checking) Base() string { return c.row.Base }

// Callback is where the browser takes a code: the provider's, or the mailed one.
func (c Checking) Callback(code string) string {
	return c.row.Base + address.IdentityCallback + "?t=" + url.QueryEscape(string(c.Token)) + "&" + url.Values{"state": {c.State}, "code": {code}}.Encode()
}

// RequireMethod refuses a check that the organisation is not set up for.
func (s *Service) RequireMethod(ctx context.Context, q bun.IDB, org id.Org, method offer.IdentityCheck) error {
	if method != offer.OIDC {
		return nil
	}
	provider, err := sso.LoadProvider(ctx, q, org)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return fault.Field("requireIdentityCheck", "A check by signing in needs a provider. An admin adds one under Settings, Single sign-on.")
	}
	return nil
}

// BeginCheck starts the check that a token's holder has yet to pass. The base has been through CheckBase.
func (s *Service) BeginCheck(ctx context.Context, token secret.Token, base string) (Checking, error) {
	r, err := s.Look(ctx, token)
	if err != nil {
		return Checking{}, err
	}
	if err := r.Refusal(); err != nil {
		return Checking{}, err
	}
	if r.Check == offer.NoCheck {
		return Checking{}, fault.Conflict("This invitation needs no identity check.")
	}
	if r.Expected() == "" && r.Invitation.Action == ReceiveOffer && !r.Invitation.Shared() {
		return Checking{}, fault.Conflict("This offer needs an identity check, but has no email address to check. Ask %s to add one.", r.Offer.Profile.Name)
	}
	row := checkRow{ID: id.New[string](), Invitation: r.Invitation.ID, Method: r.Check, Email: r.Expected(), Base: base, ExpiresAt: s.Now().Add(checkLife)}
	state := base64.RawURLEncoding.EncodeToString(s.Master.Seal(statePurpose, []byte(row.ID+" "+string(token))))
	if _, err := s.DB.NewInsert().Model(&row).Returning("NULL").Exec(ctx); err != nil {
		return Checking{}, fmt.Errorf("store the identity check: %w", err)
	}
	_, err = s.DB.ExecContext(ctx, `DELETE FROM identity_checks WHERE id IN (SELECT id FROM identity_checks WHERE invitation_id = ? AND id <> ?
		ORDER BY code_mac IS NOT NULL AND expires_at > ? DESC, id DESC OFFSET ?)`, row.Invitation, row.ID, s.Now(), r.Invitation.maxOpenVisits()-1)
	if err != nil {
		return Checking{}, fmt.Errorf("delete the oldest identity checks: %w", err)
	}
	return Checking{Redemption: r, State: state, Token: token, row: row}, nil
}

var errNoCheck = fault.NotFound("This identity check is over, or was never begun. Open your invitation again.")

func (s *Service) openState(state string) (check string, token secret.Token, ours bool) {
	sealed, _ := base64.RawURLEncoding.DecodeString(state) // what does not decode will not unseal
	plain, err := s.Master.Open(statePurpose, sealed)
	if err != nil {
		return "", "", false
	}
	check, text, _ := strings.Cut(string(plain), " ")
	return check, secret.Token(text), true
}

// TokenOf returns the token that a check was begun with, or "" for a state that is not an identity check's.
func (s *Service) TokenOf(state string) secret.Token {
	_, token, _ := s.openState(state)
	return token
}

// Checking finds a check in flight by its state.
func (s *Service) Checking(ctx context.Context, state string) (Checking, error) {
	_, token, ours := s.openState(state)
	if !ours {
		return Checking{}, s.Throttle.Unknown(ctx, errNoCheck)
	}
	return s.CheckingOf(ctx, token, state)
}

// CheckingOf finds an invitation's check: the one that the state names, or else the latest to have mailed a code.
func (s *Service) CheckingOf(ctx context.Context, token secret.Token, state string) (c Checking, err error) {
	c.Redemption, err = s.Look(ctx, token)
	if err != nil {
		return c, err
	}
	c.Token, c.State = token, state
	query := s.DB.NewSelect().Model(&c.row).Where("invitation_id = ? AND expires_at > ?", c.Invitation.ID, s.Now())
	check, _, ours := s.openState(state)
	if ours {
		query.Where("id = ?", check)
	}
	err = query.OrderExpr("code_mac IS NULL, expires_at DESC").Limit(1).Scan(ctx)
	if db.IsMissing(err) {
		return c, errNoCheck
	}
	if err != nil {
		return c, fmt.Errorf("load the identity check: %w", err)
	}
	// Where recipients name themselves, or a provider answers, only the state says whose check it is.
	needsState := c.Expected() == "" || c.row.Method == offer.OIDC
	if !ours && (state != "" || needsState) {
		return c, fault.Field("state", "callbackParams.state must be the one that the check handed back.")
	}
	c.Check = c.row.Method
	return c, c.Refusal()
}

// Depart is the provider's address for a check by signing in.
func (s *Service) Depart(ctx context.Context, c Checking) (string, error) {
	provider, err := s.with.SSO.Provider(ctx, c.Invitation.Org)
	if err != nil {
		return "", err
	}
	if !provider.Set() {
		return "", sso.ErrNoProvider
	}
	return s.with.SSO.Depart(provider, c.State), nil
}

// Callback ends a check, trusting only what it can verify: a mailed code, or a code that the provider exchanges.
// It returns where to resume, with a token that carries the verdict and counts for nobody else.
func (s *Service) Callback(ctx context.Context, token secret.Token, state, code string) (resume string, err error) {
	c, err := s.CheckingOf(ctx, token, state)
	if err != nil {
		return "", err
	}
	who := Address{Channel: Email, Address: c.row.Email, Name: c.row.Name}
	if c.row.Method == offer.OIDC {
		who, err = s.askProvider(ctx, c, code)
	} else {
		err = s.TryCode(ctx, c, code)
	}
	if err != nil {
		return "", err
	}
	pass, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) { return s.conclude(ctx, tx, c, who) })
	if err != nil {
		return "", err
	}
	return c.row.Base + address.Invite + "?t=" + string(pass), nil
}

func (s *Service) askProvider(ctx context.Context, c Checking, code string) (Address, error) {
	provider, err := s.with.SSO.Provider(ctx, c.Invitation.Org)
	if err != nil {
		return Address{}, err
	}
	who, err := s.with.SSO.Return(ctx, provider, sso.Callback{State: c.State, Code: code})
	return Address{Channel: Email, Address: who.Email, Name: who.Name}, err
}

// conclude spends a check that found who the caller is.
func (s *Service) conclude(ctx context.Context, tx bun.Tx, c Checking, who Address) (secret.Token, error) {
	if err := s.relock(ctx, tx, &c.Redemption); err != nil {
		return "", err
	}
	spent, err := db.Changed(tx.NewDelete().Model(&c.row).WherePK().Exec(ctx))
	if err != nil {
		return "", fmt.Errorf("spend the identity check: %w", err)
	}
	if !spent {
		return "", errNoCheck
	}
	if err := c.Refusal(); err != nil {
		return "", err
	}
	i := &c.Invitation
	if !c.expects(who) {
		failed := i.noted(CheckFailed, string(c.row.Method), otherIdentity)
		return s.pass(i.ID, mismatch), s.save(ctx, tx, i.byRecipient(), i, failed)
	}
	if i.Shared() {
		own, err := s.takePlace(ctx, tx, c.Redemption, who)
		if err != nil {
			return "", err
		}
		if own.Action == ReceiveOffer || !own.Status.Live() {
			return s.pass(own.ID, passed), nil
		}
		i = &own
	}
	return s.pass(i.ID, passed), s.markPassed(ctx, tx, i, c.row, who)
}

// expects reports whether who may pass the check.
func (c Checking) expects(who Address) bool {
	if who.Address == "" {
		return false
	}
	return c.Expected() == "" || fault.SameEmail(who.Address, c.Expected())
}

// markPassed records a passed check on a locked invitation. One that asked for nothing more is then used.
func (s *Service) markPassed(ctx context.Context, tx bun.Tx, i *Invitation, check checkRow, who Address) error {
	i.Status = InProgress
	if err := s.save(ctx, tx, i.byRecipient(), i, i.noted(CheckPassed, string(check.Method), "")); err != nil {
		return err
	}
	if i.Action != VerifyIdentity {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE invitations SET email = ?, recipient_name = ? WHERE id = ? AND email IS NULL", who.Address, who.Name, i.ID)
	if err != nil {
		return fmt.Errorf("store who passed the check: %w", err)
	}
	return s.use(ctx, tx, i, Outcome{Type: "identity_check", ID: check.ID})
}

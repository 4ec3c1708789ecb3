package door

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// GooglePath, followed by an organisation's slug, is where Google reports adding and removing.
const GooglePath = address.Passes + "/google/"

func (s *Service) googleObject(p Pass) google.Object {
	o := google.Object{
		ID: string(p.ID), ClassID: string(p.Org), Organization: p.Profile.Name,
		Title: s.Language.Say(passTitle), Holder: p.HolderName().In(s.Language), Language: s.Language.Tag(),
		Barcode: string(p.Barcode), Colour: p.Profile.Colour, Expires: p.Ends(),
	}
	if p.Gated {
		o.Details = []google.Field{{Label: s.Language.Say("Valid with"), Value: p.RequiredLabel}}
	}
	if s.Site.Secure() && !s.Site.Loopback() { // Google refuses a pass whose logo it cannot fetch
		o.LogoURL = upload.ImageURL(s.Site, p.Profile.Logo)
	}
	return o
}

// GoogleLink creates the pass behind a link at Google, and returns where to save it.
func (s *Service) GoogleLink(ctx context.Context, token secret.Token) (string, error) {
	p, err := s.addable(ctx, token)
	if err != nil {
		return "", err
	}
	client, err := s.providers.Google(ctx, p.Org)
	if err != nil {
		return "", err
	}
	o := s.googleObject(p)
	if err := client.EnsureClass(ctx, google.Class{ID: o.ClassID, CallbackURL: s.Site.URL(GooglePath + p.Organisation.Slug)}); err != nil {
		return "", err
	}
	if err := client.EnsureObject(ctx, o); err != nil {
		return "", err
	}
	// Nobody can save the object without the link, which waits for this. The job catches up with any change made meanwhile.
	err = db.Do(ctx, s.DB, func(tx bun.Tx) error {
		_, err := tx.ExecContext(ctx, "UPDATE access_credentials SET google_state = coalesce(google_state, ?) WHERE id = ?", googleOffered, p.ID)
		if err != nil {
			return fmt.Errorf("mark pass as offered to Google: %w", err)
		}
		_, err = s.touch(ctx, tx, "id = ?", p.ID)
		return err
	})
	if err != nil {
		return "", err
	}
	return client.SaveLink(o.ID, o.ClassID, string(s.Site))
}

func (s *Service) syncGoogle(ctx context.Context, c Credential, now time.Time) error {
	if c.Google == "" {
		return nil
	}
	client, err := s.providers.Google(ctx, c.Org)
	if err != nil {
		return err
	}
	if !c.InForce(now) {
		return client.SetState(ctx, string(c.ID), google.Expired)
	}
	p, err := s.passOf(ctx, c)
	if err != nil {
		return err
	}
	err = client.UpdateObject(ctx, s.googleObject(p), google.Active)
	if pass.HasStatus(err, http.StatusNotFound) {
		return nil // there is nothing to bring up to date, and the link would create it again
	}
	return err
}

var errReplayed = fault.Conflict("This callback has been received before.")

// GoogleCallback hears that a pass was saved or deleted. A forged or repeated message changes nothing.
func (s *Service) GoogleCallback(ctx context.Context, orgSlug string, body []byte) error {
	org, err := s.accounts.OrgBySlug(ctx, orgSlug)
	if err != nil {
		return err
	}
	callback, err := s.providers.VerifyGoogle(ctx, org.ID, body)
	if fault.As(err) != nil {
		return s.Throttle.Unknown(ctx, err)
	}
	if err != nil {
		return err
	}
	state, known := googleStates[callback.Event]
	if !known || !id.Valid(callback.ObjectID) {
		return nil
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := spendNonce(ctx, tx, org.ID, callback); err != nil {
			return err
		}
		c, err := load(ctx, tx, ID(callback.ObjectID))
		if fault.Is(err, fault.KindNotFound) {
			return nil // the issuer may have passes that are not ours
		}
		if err != nil {
			return err
		}
		if c.Org != org.ID || c.Google == "" {
			return nil
		}
		c, err = lock(ctx, tx, c)
		if err != nil {
			return err
		}
		c.Google = state
		if err := save(ctx, tx, &c, "google_state"); err != nil {
			return err
		}
		return s.settleWallet(ctx, tx, c)
	})
}

var googleStates = map[google.Event]GoogleState{google.Saved: googleSaved, google.Deleted: googleOffered}

func spendNonce(ctx context.Context, tx bun.Tx, org id.Org, callback google.Callback) error {
	fresh, err := db.Changed(tx.ExecContext(ctx, "INSERT INTO google_nonces (org_id, nonce_hash, expires_at) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
		org, secret.Token(callback.Nonce).Hash(), callback.Expires))
	if err != nil {
		return fmt.Errorf("store Google nonce: %w", err)
	}
	if !fresh {
		return errReplayed
	}
	return nil
}

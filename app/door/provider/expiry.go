package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const topicExpiry mail.Topic = "provider-expiry"

const warningDays = 30

// Expired reports whether the provider's certificate has run out.
func (s Setup) Expired(now time.Time) bool { return !s.ExpiresAt.IsZero() && !now.Before(s.ExpiresAt) }

// Expiring reports whether it is time to renew the certificate, or past it.
func (s Setup) Expiring(now time.Time) bool { return s.Expired(now.AddDate(0, 0, warningDays)) }

// WarnOfExpiry mails an organisation's admins 30 and 7 days before a certificate runs out.
func (s *Service) WarnOfExpiry(ctx context.Context) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		for _, days := range []int{7, warningDays} { // the nearer first, so that one due both is sent once
			var due []Setup
			err := tx.NewRaw(`UPDATE pass_providers SET warned_days = ?0
				WHERE expires_at <= ?1 AND (warned_days IS NULL OR warned_days > ?0) RETURNING *`, days, s.Now().AddDate(0, 0, days)).Scan(ctx, &due)
			if err != nil {
				return fmt.Errorf("find expiring certificates: %w", err)
			}
			for _, setup := range due {
				if err := s.warn(ctx, tx, setup); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (s *Service) warn(ctx context.Context, tx bun.Tx, setup Setup) error {
	org, err := account.LoadOrg(ctx, tx, setup.Org)
	if err != nil {
		return err
	}
	admins, err := account.Reachable(ctx, tx, org.ID, account.Admin, "")
	if err != nil {
		return err
	}
	news := s.Language.Say("The %s certificate expires on %s", setup.Name.Label(), org.Date(setup.ExpiresAt))
	advice := s.Language.Say("After that, %s can neither issue passes nor update those on phones. Make a new certificate for %s and upload it.",
		org.Name, setup.Account)
	return s.accounts.Write(ctx, tx, org.ID, slice.Map(admins, func(admin account.Person) mail.Message {
		return admin.Letter(topicExpiry, mail.Message{
			Subject: news, Heading: news,
			Paragraphs: []string{advice},
			Button:     mail.Button{Label: s.Language.Say("Upload a new certificate"), URL: s.Site.URL(address.Providers)},
			Footnote:   s.Language.Say("The door check does not depend on this certificate."),
		})
	})...)
}

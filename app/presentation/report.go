package presentation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Report is a presented credential as other systems are told of it.
type Report struct {
	GrantID        id.Grant       `json:"grantId"`
	CredentialType string         `json:"credentialType"`
	Format         format.Format  `json:"format"`
	Person         webhook.Person `json:"person"`
	HolderName     string         `json:"holderName"` // on the credential, whatever its holder now calls themselves
	Claims         grant.Claims   `json:"claims"`
}

// Reports lists what was presented.
func (c Check) Reports() []Report {
	return slice.Map(c.Presented, func(p Presented) Report {
		return Report{
			GrantID: p.GrantID, CredentialType: p.Type.Value, Format: p.Format,
			Person: webhook.PersonOf(p.Person), HolderName: p.Grant.HolderName, Claims: p.Claims,
		}
	})
}

func (s *Service) publish(ctx context.Context, tx bun.Tx, c Check) error {
	type data struct {
		ID          CheckID       `json:"id"`
		Invitation  id.Invitation `json:"invitationId,omitempty"`
		Credentials []Report      `json:"credentials"`
	}
	return s.webhooks.Publish(ctx, tx, c.OrgID, webhook.Event{
		Kind: webhook.PresentationVerified, Person: c.Presented[0].PersonID,
		Data: func() (any, error) { return data{ID: c.ID, Invitation: c.Invitation, Credentials: c.Reports()}, nil },
	})
}

package account

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/id"
)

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

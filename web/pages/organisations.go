package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) organisationRoutes() []route.Route {
	return []route.Route{
		route.Get(invitations.OrganisationsPath, route.Operator, p.organisationsPage),
		route.Post(invitations.OrganisationsPath, route.Operator, p.inviteOwner),
	}
}

func (p *Pages) organisationsPage(c *route.Call) error {
	orgs, err := p.Invitations.Organisations(c.Ctx, c.Actor, window(c))
	if err != nil {
		return err
	}
	invited, err := p.Invitations.List(c.Ctx, account.System(c.Actor.Org), invitation.Filter{Action: invitation.FoundOrganisation, Current: true}, paging.Window{Limit: 10})
	if err != nil {
		return err
	}
	return p.show(c, "Organisations", invitations.OrganisationsPage(c.Actor, paged(c, orgs), invited.Items, form(c, nil)))
}

// inviteOwner comes back to the list, since an operator with no other role cannot open an invitation's own page.
func (p *Pages) inviteOwner(c *route.Call) error {
	_, err := p.mintInvitation(c, invitation.Item{
		Action: invitation.FoundOrganisation, Scope: invitation.ScopeEmail, Target: "recipient", Recipient: invitation.To(c.PostForm("email"), c.PostForm("name")),
	}, invitation.Email)
	return p.finish(c, err, p.organisationsPage, invitations.OrganisationsPath, "The invitation is on its way.")
}

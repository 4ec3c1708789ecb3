package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/invitation"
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
	invited, err := p.Invitations.List(c.Ctx, account.System(c.Actor.Org), invitation.Filter{Action: invitation.FoundOrganisation, Current: true}, core.Window{Limit: 10})
	if err != nil {
		return err
	}
	return p.show(c, "Organisations", invitations.OrganisationsPage(paged(c, orgs), invited.Items, form(c, nil)))
}

func (p *Pages) inviteOwner(c *route.Call) error {
	return p.sendInvitation(c, invitation.Item{
		Action: invitation.FoundOrganisation, Scope: invitation.ScopeEmail, Target: "recipient", Recipient: invitation.To(c.PostForm("email"), c.PostForm("name")),
	}, invitation.Email, p.organisationsPage)
}

package invitations

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/paging"
	views "github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) organisationRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Organisations, route.Operator, p.organisationsPage),
		route.Post(address.Organisations, route.Operator, p.inviteOwner),
	}
}

func (p pages) organisationsPage(c *route.Call) error {
	orgs, err := p.Invitations.Organisations(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	invited, err := p.Invitations.List(c.Ctx, account.System(c.Actor.Org), invitation.Filter{Action: invitation.FoundOrganisation, Current: true}, paging.Window{Limit: 10})
	if err != nil {
		return err
	}
	return p.Show(c, "Organisations", views.OrganisationsPage(c.Actor, kit.Paged(c, orgs), invited.Items, kit.Form(c, nil)))
}

// inviteOwner comes back to the list, since an operator with no other role cannot open an invitation's own page.
func (p pages) inviteOwner(c *route.Call) error {
	_, err := p.mintInvitation(c, invitation.Item{
		Action: invitation.FoundOrganisation, Scope: invitation.ScopeEmail, Target: "recipient", Recipient: invitation.To(c.PostForm("email"), c.PostForm("name")),
	}, invitation.Email)
	return p.Finish(c, err, p.organisationsPage, address.Organisations, "The invitation is on its way.")
}

package entry

import (
	"errors"
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) resetPage(c *route.Call) error {
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	return p.ShowPublic(c, b, kit.Say(c, "Reset your password"), views.ResetPage(kit.Form(c, kit.Values("org", c.Query("org")))))
}

func (p pages) mailLink(purpose account.LinkPurpose, again route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := p.Accounts.MailLink(c.Ctx, account.LinkRequest{
			Purpose: purpose, Email: c.PostForm("email"), Org: c.PostForm("org"), Next: kit.LocalPath(c.PostForm("next")), Profile: p.signInProfile(c),
		})
		return p.Finish(c, err, again, address.SignInSent, "")
	}
}

func (p pages) linkSentPage(c *route.Call) error {
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	return p.ShowPublic(c, b, kit.Say(c, "Check your email"), views.LinkSent(c.Query("org") != "", p.Demo != nil))
}

func (p pages) linkPage(c *route.Call) error {
	link, err := p.Accounts.PeekLink(c.Ctx, kit.LinkToken(c))
	if err != nil {
		return p.linkGone(c, err)
	}
	signedIn, err := p.linkVisitor(c)
	if err != nil {
		return err
	}
	refusal := link.Admit(c.Actor)
	if refusal != nil && signedIn {
		return refusal
	}
	if refusal != nil {
		here := c.Request.URL.Path + "?t=" + url.QueryEscape(string(kit.LinkToken(c)))
		return p.Redirect(c, kit.SignInPath(here), kit.Say(c, "To confirm the new address, first sign in with your present one."))
	}
	org, err := account.LoadOrg(c.Ctx, p.DB, link.Org)
	if err != nil {
		return err
	}
	b, err := p.signInBrand(c, org)
	if err != nil {
		return err
	}
	return p.ShowPublic(c, b, views.LinkTitle(c.Ctx, link), views.LinkPage(link, kit.Form(c, kit.Values("t", c.Query("t")))))
}

// linkVisitor counts staff who have yet to add a second factor as nobody, since they may be using a link to sign in again.
func (p pages) linkVisitor(c *route.Call) (signedIn bool, err error) {
	signedIn, err = p.Visitor(c)
	if errors.Is(err, route.ErrAddFactor) {
		c.Actor = account.Actor{}
		return false, nil
	}
	return signedIn, err
}

func (p pages) linkGone(c *route.Call, err error) error {
	if !fault.Is(err, fault.KindNotFound) {
		return err
	}
	c.Rejected = nil
	c.Status(route.Explain(err).Status)
	return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "This link no longer works"), views.LinkGone())
}

func (p pages) useLink(c *route.Call) error {
	if _, err := p.linkVisitor(c); err != nil {
		return err
	}
	session, link, err := p.Accounts.UseLink(c.Ctx, c.Actor, kit.LinkToken(c), c.PostForm("password"), kit.Device(c))
	if err != nil {
		return p.linkGone(c, p.notSignedIn(c, err, p.linkPage))
	}
	switch link.Purpose {
	case account.LinkReset:
		return p.Enter(c, session, link.Next, passwordReset(c))
	case account.LinkChangeEmail:
		return p.Redirect(c, kit.LocalPath(link.Next), kit.Say(c, "Your email address has been changed."))
	case account.LinkJoin:
		return p.Enter(c, session, address.Catalogue, kit.Say(c, "Welcome. Your email address is confirmed."))
	case account.LinkSignIn, account.LinkCommandLine:
	}
	return p.Enter(c, session, link.Next, "")
}

func passwordReset(c *route.Call) string {
	return kit.Say(c, "Your password has been changed. Any other browsers are signed out, and any API tokens are revoked.")
}

package pages

import (
	"bytes"
	"context"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// brand is whose name a public page bears. The zero value is Laurel's own.
type brand struct {
	org     account.Org
	profile account.Profile
}

func (p *Pages) brandOf(c *route.Call, org account.Org) (brand, error) {
	profile, err := p.Accounts.Profile(c.Ctx, org.ID, "")
	return brand{org, profile}, err
}

// show answers with a page for the signed-in actor, with the problems of a rejected form above it.
func (p *Pages) show(c *route.Call, title string, body templ.Component) error {
	frame, err := p.appFrame(c, title)
	if err != nil {
		return err
	}
	return p.write(c, c.Actor.Org, show.Page(ui.App(frame), c.Rejected, body))
}

// showPublic answers with one centred card.
func (p *Pages) showPublic(c *route.Call, b brand, title string, body templ.Component) error {
	return p.write(c, b.org, show.Page(ui.Public(p.publicFrame(c, b, title)), c.Rejected, body))
}

// showWide is showPublic for a page of Laurel's own that needs the room.
func (p *Pages) showWide(c *route.Call, title string, body templ.Component) error {
	frame := p.publicFrame(c, brand{}, title)
	frame.Wide, frame.Banners = true, nil
	return p.write(c, account.Org{}, show.Page(ui.Public(frame), nil, body))
}

// fragment answers an htmx request with part of a page, for the signed-in actor.
func (p *Pages) fragment(c *route.Call, parts ...templ.Component) error {
	return p.write(c, c.Actor.Org, templ.Join(parts...))
}

// write renders into a buffer first, so that a failure gives an error page and not half of this one.
// The status is whatever c.Status last set.
func (p *Pages) write(c *route.Call, org account.Org, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(p.viewContext(c, org), &html); err != nil {
		return err
	}
	c.Writer.Header().Add("Vary", "HX-Request")
	c.Data(c.Writer.Status(), "text/html; charset=utf-8", html.Bytes())
	return nil
}

func (p *Pages) viewContext(c *route.Call, org account.Org) context.Context {
	return ui.WithSite(ui.WithNow(ui.WithLocation(c.Ctx, org.Location()), p.Now()), string(p.Site))
}

func (p *Pages) publicFrame(c *route.Call, b brand, title string) ui.Frame {
	frame := ui.Frame{Title: title, Org: b.profile.Name, LogoURL: upload.ImagePath(b.profile.Logo), Colour: b.profile.Colour}
	if c.Rejected != nil {
		frame.Title = "Error: " + title
	}
	frame.Flash = p.takeFlash(c)
	if p.demo != nil {
		frame.Banners = []ui.Banner{{Text: "This is a demo.", Tone: ui.Info, Links: []ui.NavItem{
			{Label: "Mailbox", Href: "/demo/mail"}, {Label: "Switch role", Href: "/sign-in"},
		}}}
	}
	return frame
}

func (p *Pages) appFrame(c *route.Call, title string) (ui.Frame, error) {
	b, err := p.brandOf(c, c.Actor.Org)
	if err != nil {
		return ui.Frame{}, err
	}
	frame := p.publicFrame(c, b, title)
	frame.Name, frame.Email, frame.Staff = c.Actor.Name, c.Actor.Email, isStaff(c.Actor)
	if p.opens(c, searchPath) {
		frame.Search = searchPath
	}
	if p.demo == nil && !p.Mail.UsesSMTP() && c.Actor.Holds(account.Admin) {
		frame.Banners = append(frame.Banners, ui.Banner{
			Text: "No mail server is set, so emails are only saved as files in the data directory.",
			Tone: ui.Waiting, Links: []ui.NavItem{{Label: "How to send them", Href: healthPath}},
		})
	}
	frame.Nav, err = p.navigation(c)
	return frame, err
}

func isStaff(a account.Actor) bool {
	return a.Operator || a.Is(account.Issuer, account.Auditor, account.Proposer)
}

func isHTMX(c *route.Call) bool { return c.GetHeader("HX-Request") == "true" }

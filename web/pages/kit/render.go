package kit

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// Brand is whose name a public page bears. The zero value is Laurel's own.
type Brand struct {
	Org     account.Org
	Profile account.Profile
}

// BrandOf is an organisation with its default profile.
func (k *Kit) BrandOf(c *route.Call, org account.Org) (Brand, error) {
	profile, err := k.Accounts.Profile(c.Ctx, org.ID, "")
	return Brand{Org: org, Profile: profile}, err
}

// Show answers with a page for the signed-in actor, with the problems of a rejected form above it.
func (k *Kit) Show(c *route.Call, title string, body templ.Component) error {
	frame, err := k.AppFrame(c, title)
	if err != nil {
		return err
	}
	return k.Write(c, c.Actor.Org, show.Page(ui.App(frame), c.Rejected, body))
}

// ShowPublic answers with one centred card.
func (k *Kit) ShowPublic(c *route.Call, b Brand, title string, body templ.Component) error {
	return k.Write(c, b.Org, show.Page(ui.Public(k.PublicFrame(c, b, title)), c.Rejected, body))
}

// ShowWide is ShowPublic for a page of Laurel's own that needs the room.
func (k *Kit) ShowWide(c *route.Call, title string, body templ.Component) error {
	frame := k.PublicFrame(c, Brand{}, title)
	frame.Wide, frame.Banners = true, nil
	return k.Write(c, account.Org{}, show.Page(ui.Public(frame), nil, body))
}

// Fragment answers an htmx request with part of a page, for the signed-in actor.
func (k *Kit) Fragment(c *route.Call, parts ...templ.Component) error {
	return k.Write(c, c.Actor.Org, templ.Join(parts...))
}

// Write renders into a buffer first, so that a failure gives an error page and not half of this one.
// The status is whatever c.Status last set.
func (k *Kit) Write(c *route.Call, org account.Org, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(k.ViewContext(c, org), &html); err != nil {
		return fmt.Errorf("render page: %w", err)
	}
	c.Writer.Header().Add("Vary", "HX-Request")
	c.Data(c.Writer.Status(), "text/html; charset=utf-8", html.Bytes())
	return nil
}

// ViewContext gives templates the organisation's time zone, the present moment and the site's URL.
func (k *Kit) ViewContext(c *route.Call, org account.Org) context.Context {
	return ui.WithSite(ui.WithNow(ui.WithLocation(c.Ctx, org.Location()), k.Now()), string(k.Site))
}

// PublicFrame is the frame without a menu. It takes the flash, so call it once for each answer.
func (k *Kit) PublicFrame(c *route.Call, b Brand, title string) ui.Frame {
	frame := ui.Frame{Title: title, Org: b.Profile.Name, LogoURL: upload.ImagePath(b.Profile.Logo), Colour: b.Profile.Colour}
	if c.Rejected != nil {
		frame.Title = Say(c, "Error: %s", title)
	}
	frame.Flash = k.takeFlash(c)
	if k.Demo != nil {
		frame.Banners = []ui.Banner{{Text: Say(c, "This is a demo."), Tone: ui.Info, Links: []ui.NavItem{
			{Label: Say(c, "Mailbox"), Href: address.DemoMailbox}, {Label: Say(c, "Switch role"), Href: address.SignIn},
		}}}
	}
	return frame
}

// AppFrame is PublicFrame with the signed-in actor and their menu.
func (k *Kit) AppFrame(c *route.Call, title string) (ui.Frame, error) {
	b, err := k.BrandOf(c, c.Actor.Org)
	if err != nil {
		return ui.Frame{}, err
	}
	frame := k.PublicFrame(c, b, title)
	frame.Name = c.Actor.Name
	frame.Email = c.Actor.Email
	frame.Staff = c.Actor.HasStaffPages()
	if k.Opens(c, address.Search) {
		frame.Search = address.Search
	}
	if k.Demo == nil && !k.Mail.UsesSMTP() && c.Actor.Holds(account.Admin) {
		frame.Banners = append(frame.Banners, ui.Banner{
			Text: "No mail server is set, so emails are only saved as files in the data directory.",
			Tone: ui.Waiting, Links: []ui.NavItem{{Label: "How to send them", Href: address.Health}},
		})
	}
	frame.Nav, err = k.navigation(c)
	return frame, err
}

// IsHTMX reports whether htmx made the request.
func IsHTMX(c *route.Call) bool { return c.GetHeader("HX-Request") == "true" }

// linkTargets are taken out of a sample, whose links lead nowhere.
var linkTargets = regexp.MustCompile(` href="[^"]*"`)

// MailSample is MailPreview for a message that has not been sent.
func (k *Kit) MailSample(c *route.Call, m mail.Message) error {
	_, html := mail.Render(m, k.Language)
	return MailPreview(c, linkTargets.ReplaceAllString(html, ""))
}

// MailPreview answers with a message's HTML, for a frame. Mail needs inline styles, and gets no scripts.
func MailPreview(c *route.Call, html string) error {
	c.Header("Content-Security-Policy", "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'self'")
	c.Data(http.StatusOK, "text/html; charset=utf-8", []byte(strings.Replace(html, "<head>", `<head><base target="_top">`, 1)))
	return nil
}

// Say gives a title or a flash in the reader's language. Those of staff pages may be plain English.
func Say(c *route.Call, key message.Key, args ...any) string { return ui.Say(c.Ctx, key, args...) }

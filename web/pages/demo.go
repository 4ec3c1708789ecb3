package pages

import (
	"errors"
	"io/fs"
	"net/http"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	demoviews "github.com/laurel-portal/laurel/views/demo"
	"github.com/laurel-portal/laurel/web/route"
)

// Demo turns on one-click sign-in for the sample people, and the mailbox.
type Demo struct {
	Personas []demo.Persona
	MailDir  string
}

const mailboxSize = 60

func (p *Pages) demoRoutes() []route.Route {
	if p.demo == nil {
		return nil
	}
	return []route.Route{
		route.Post("/demo/sign-in", route.Public, p.demoSignIn),
		route.Get("/demo/mail", route.Public, p.mailbox),
		route.Get("/demo/mail/:message", route.Public, p.mailMessage),
		route.Get("/demo/mail/:message/html", route.Public, p.mailHTML),
	}
}

func (p *Pages) demoSignIn(c *route.Call) error {
	email := c.PostForm("email")
	if !slices.ContainsFunc(p.demo.Personas, func(persona demo.Persona) bool { return persona.Email == email }) {
		return fault.NotFound("That is not one of the demo's sample people.")
	}
	org, err := p.Accounts.OrgBySlug(c.Ctx, demo.Slug)
	if err != nil {
		return err
	}
	person, err := p.Accounts.PersonByEmail(c.Ctx, account.System(org), email)
	if err != nil {
		return err
	}
	session, err := p.Accounts.SignInAs(c.Ctx, person, device(c))
	if err != nil {
		return err
	}
	return p.enter(c, session, c.PostForm("next"), "")
}

func (p *Pages) mailbox(c *route.Call) error {
	messages, err := mail.ReadNewest(p.demo.MailDir, mailboxSize)
	if err != nil {
		return err
	}
	return p.showWide(c, "Mailbox", demoviews.Mailbox(messages))
}

func (p *Pages) readMessage(c *route.Call) (mail.Stored, error) {
	message, err := mail.ReadFile(p.demo.MailDir, c.Param("message"))
	if errors.Is(err, fs.ErrNotExist) {
		err = fault.NotFound("There is no such message.")
	}
	return message, err
}

func (p *Pages) mailMessage(c *route.Call) error {
	message, err := p.readMessage(c)
	if err != nil {
		return err
	}
	return p.showWide(c, message.Subject, demoviews.Message(message))
}

func (p *Pages) mailHTML(c *route.Call) error {
	message, err := p.readMessage(c)
	if err != nil {
		return err
	}
	return mailPreview(c, message.HTML)
}

// mailPreview answers with a message's HTML, for a frame. Mail needs inline styles, and gets no scripts.
func mailPreview(c *route.Call, html string) error {
	c.Header("Content-Security-Policy", "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'self'")
	c.Data(http.StatusOK, "text/html; charset=utf-8", []byte(strings.Replace(html, "<head>", `<head><base target="_top">`, 1)))
	return nil
}

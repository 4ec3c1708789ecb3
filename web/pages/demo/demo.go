// Package demo has the demo's one-click sign-in and its mailbox.
package demo

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	views "github.com/laurel-portal/laurel/views/demo"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

const mailboxSize = 60

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	if p.Demo == nil {
		return nil
	}
	return []route.Route{
		route.Post(address.DemoSignIn, route.Public, p.demoSignIn),
		route.Get(address.DemoMailbox, route.Public, p.mailbox),
		route.Get(address.DemoMail.Route(), route.Public, p.mailMessage),
		route.Get(address.DemoMailHTML.Route(), route.Public, p.mailHTML),
	}
}

func (p pages) demoSignIn(c *route.Call) error {
	email := c.PostForm("email")
	if !slices.ContainsFunc(p.Demo.Personas, func(persona demo.Persona) bool { return persona.Email == email }) {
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
	session, err := p.Accounts.SignInAs(c.Ctx, person, kit.Device(c))
	if err != nil {
		return err
	}
	return p.Enter(c, session, c.PostForm("next"), "")
}

func (p pages) mailbox(c *route.Call) error {
	messages, err := mail.ReadNewest(p.Demo.MailDir, mailboxSize)
	if err != nil {
		return fmt.Errorf("read mailbox: %w", err)
	}
	return p.ShowWide(c, kit.Say(c, "Mailbox"), views.Mailbox(messages))
}

func (p pages) readMessage(c *route.Call) (mail.Stored, error) {
	message, err := mail.ReadFile(p.Demo.MailDir, c.Param("message"))
	if errors.Is(err, fs.ErrNotExist) {
		err = fault.NotFound("There is no such message.")
	}
	return message, err
}

func (p pages) mailMessage(c *route.Call) error {
	message, err := p.readMessage(c)
	if err != nil {
		return err
	}
	return p.ShowWide(c, message.Subject, views.Message(message))
}

func (p pages) mailHTML(c *route.Call) error {
	message, err := p.readMessage(c)
	if err != nil {
		return err
	}
	return kit.MailPreview(c, message.HTML)
}

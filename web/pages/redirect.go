package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// maxFlash keeps the flash within what a cookie can hold.
const maxFlash = 400

// redirect ends a form with a 303, and an optional sentence of good news on the next page.
func (p *Pages) redirect(c *route.Call, to, flash string) error {
	return p.leave(c, to, flashCookie, flash)
}

// divert is redirect for when what was asked for has not been done.
func (p *Pages) divert(c *route.Call, to, why string) error {
	return p.leave(c, to, warningCookie, why)
}

func (p *Pages) leave(c *route.Call, to string, carrier cookie, flash string) error {
	if text := []rune(flash); len(text) > 0 {
		if err := p.writeCookie(c, carrier, string(text[:min(len(text), maxFlash)])); err != nil {
			return err
		}
	}
	if isHTMX(c) { // htmx would follow a 303 into its target
		c.Header("HX-Redirect", to)
		return c.NoContent()
	}
	c.Header("Location", to)
	c.Status(http.StatusSeeOther)
	return nil
}

// takeFlash returns the sentence that the last redirect left, once.
func (p *Pages) takeFlash(c *route.Call) ui.Flash {
	news, warning := p.takeCookie(c, flashCookie), p.takeCookie(c, warningCookie)
	if warning != "" {
		return ui.Flash{Text: warning, Tone: ui.Waiting}
	}
	return ui.Flash{Text: news, Tone: ui.Good}
}

package kit

import (
	"net/http"

	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// maxFlash keeps the flash within what a cookie can hold.
const maxFlash = 400

// Redirect ends a form with a 303, and an optional sentence of good news on the next page.
func (k *Kit) Redirect(c *route.Call, to, flash string) error {
	return k.leave(c, to, flashCookie, flash)
}

// Divert is Redirect for when what was asked for has not been done.
func (k *Kit) Divert(c *route.Call, to, why string) error {
	return k.leave(c, to, warningCookie, why)
}

func (k *Kit) leave(c *route.Call, to string, carrier Cookie, flash string) error {
	if text := []rune(flash); len(text) > 0 {
		if err := k.WriteCookie(c, carrier, string(text[:min(len(text), maxFlash)])); err != nil {
			return err
		}
	}
	if IsHTMX(c) { // htmx would follow a 303 into its target
		c.Header("HX-Redirect", to)
		return c.NoContent()
	}
	c.Header("Location", to)
	c.Status(http.StatusSeeOther)
	return nil
}

// takeFlash returns the sentence that the last redirect left, once.
func (k *Kit) takeFlash(c *route.Call) ui.Flash {
	news, warning := k.TakeCookie(c, flashCookie), k.TakeCookie(c, warningCookie)
	if warning != "" {
		return ui.Flash{Text: warning, Tone: ui.Waiting}
	}
	return ui.Flash{Text: news, Tone: ui.Good}
}

// Package passes serves what Apple's devices and Google call about the passes that they hold.
package passes

import (
	"io"
	"net/http"
	"strings"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type handlers struct{ *app.App }

// Table returns the routes. They are public, and each proves its caller in its provider's own way.
func Table(a *app.App) route.Table {
	const (
		service       = door.ApplePath + "/v1"
		registrations = service + "/devices/:device/registrations/:pass_type"
	)
	h := handlers{a}
	return route.Table{
		Name:     "passes",
		Prefixes: []string{service + "/", door.GooglePath},
		Refuse:   func(c *route.Call, r route.Refusal) { c.String(r.Status, "%s\n", r.Message) },
		Routes: []route.Route{
			route.Post(registrations+"/:serial", route.Public, h.register),
			route.Delete(registrations+"/:serial", route.Public, h.unregister),
			route.Get(registrations, route.Public, h.changedPasses),
			route.Get(service+"/passes/:pass_type/:serial", route.Public, h.latestPass),
			route.Post(service+"/log", route.Public, h.deviceLog),
			route.Post(door.GooglePath+":slug", route.Public, h.googleCallback),
		},
	}
}

func appleCall(c *route.Call) door.AppleCall {
	call := door.AppleCall{PassType: c.Param("pass_type"), Serial: c.Param("serial")}
	scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	if strings.EqualFold(scheme, "ApplePass") {
		call.Token = secret.Token(token)
	}
	return call
}

func device(c *route.Call) secret.Token { return secret.Token(c.Param("device")) }

func (h handlers) register(c *route.Call) error {
	var body struct {
		PushToken string `json:"pushToken"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	created, err := h.Doors.Register(c.Ctx, appleCall(c), device(c), body.PushToken)
	if err != nil {
		return err
	}
	if created {
		c.Status(http.StatusCreated)
	}
	return nil
}

func (h handlers) unregister(c *route.Call) error {
	return h.Doors.Unregister(c.Ctx, appleCall(c), device(c))
}

func (h handlers) changedPasses(c *route.Call) error {
	serials, tag, err := h.Doors.ChangedPasses(c.Ctx, device(c), c.Param("pass_type"), c.Query("passesUpdatedSince"))
	if err != nil {
		return err
	}
	if len(serials) == 0 {
		return c.NoContent()
	}
	return c.OK(struct {
		Serials []door.ID `json:"serialNumbers"`
		Tag     string    `json:"lastUpdated"`
	}{serials, tag})
}

func (h handlers) latestPass(c *route.Call) error {
	since, _ := http.ParseTime(c.GetHeader("If-Modified-Since")) // without one, the pass is sent
	pkpass, changed, err := h.Doors.LatestPass(c.Ctx, appleCall(c), since)
	if err != nil {
		return err
	}
	c.Header("Last-Modified", changed.UTC().Format(http.TimeFormat))
	if pkpass == nil {
		c.Status(http.StatusNotModified)
		return nil
	}
	c.Data(http.StatusOK, apple.ContentType, pkpass)
	return nil
}

// deviceLog counts a device's complaints but keeps none of their text, which anyone can send and which may quote a token.
func (h handlers) deviceLog(c *route.Call) error {
	var body struct {
		Logs []string `json:"logs"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	h.Log.InfoContext(c.Ctx, "a device reported problems with an Apple pass", "messages", len(body.Logs))
	return nil
}

func (h handlers) googleCallback(c *route.Call) error {
	body, err := io.ReadAll(c.Request.Body)
	if err != nil {
		return fault.Invalid("The body could not be read.")
	}
	return h.Doors.GoogleCallback(c.Ctx, c.Param("slug"), body)
}

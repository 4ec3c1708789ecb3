package wallet

import (
	"net/http"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/web/route"
)

// VerifierTable returns the routes of OpenID4VP, and the context that verifiers of decisions fetch.
func VerifierTable(a *app.App) route.Table {
	h := &handlers{App: a}
	return route.Table{Name: "verifier", Prefixes: []string{"/contexts/"}, Refuse: refuse, Routes: []route.Route{
		route.Get("/o/:slug/presentations/:check_token", route.Public, h.presentationRequest).AnyOrigin(),
		route.Post("/o/:slug/presentations/:check_token/response", route.Public, h.presentationResponse).AnyOrigin().Body(verification.MaxBytes),
		route.Get(receipt.ContextPath, route.Public, decisionContext).AnyOrigin(),
	}}
}

func (h *handlers) presentationRequest(c *route.Call) error {
	request, err := h.Presentations.Request(c.Ctx, c.Param("slug"), secret.Token(c.Param("check_token")))
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, "application/"+presentation.RequestType, []byte(request))
	return nil
}

func (h *handlers) presentationResponse(c *route.Call) error {
	err := c.ParseForm()
	if err != nil {
		return err
	}
	slug, token := c.Param("slug"), secret.Token(c.Param("check_token"))
	if c.PostForm("error") != "" {
		err = h.Presentations.Decline(c.Ctx, slug, token, c.PostForm("error"))
	} else {
		err = h.Presentations.Answer(c.Ctx, slug, token, []byte(c.PostForm("vp_token")))
	}
	if err != nil {
		return err
	}
	return c.OK(struct{}{})
}

func decisionContext(c *route.Call) error {
	c.Header("Cache-Control", "public, max-age=31536000, immutable")
	c.Data(http.StatusOK, receipt.ContextMediaType, []byte(receipt.Context))
	return nil
}

package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/views/proof"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) verifyRoutes() []route.Route {
	return []route.Route{
		route.Get(verification.Path, route.Public, p.verifyPage),
		route.Post(verification.Path, route.Public, p.verifyCredential).Body(verification.MaxBytes),
		route.Get(verification.Path+"/:page_token", route.Public, p.withShared(p.sharedPage)),
		route.Get(verification.Path+"/:page_token/certificate", route.Public, p.withShared(p.certificatePage)),
	}
}

func (p *Pages) verifyPage(c *route.Call) error {
	return p.showPublic(c, brand{}, "Check a credential", proof.VerifyPage(form(c, nil)))
}

// verifyCredential answers with the verdict itself, and no 303: nothing changes, and the credential is not kept.
func (p *Pages) verifyCredential(c *route.Call) error {
	raw := []byte(c.PostForm("credential"))
	files, err := c.Files("file")
	if err != nil {
		return err
	}
	if len(files) > 0 {
		raw = files[0].Content
	}
	verdict, err := p.Verifier.VerifyForAnyone(c.Ctx, raw)
	if err != nil {
		return reject(c, err, p.verifyPage)
	}
	var b brand
	if verdict.Content != nil {
		b, err = p.brandOf(c, verdict.Org)
		if err != nil {
			return err
		}
	}
	return p.showPublic(c, b, proof.Word(verdict.Outcome), proof.VerdictPage(verdict))
}

// withShared opens the public page that the path names.
func (p *Pages) withShared(render func(*route.Call, proof.Shared) error) route.Handler {
	return func(c *route.Call) error {
		c.Header("X-Robots-Tag", "noindex")
		shared, err := p.Verifier.Open(c.Ctx, secret.Token(c.Param("page_token")))
		if fault.Is(err, fault.KindNotFound) {
			c.Status(http.StatusNotFound)
			return p.showPublic(c, brand{}, "Page not found", proof.NoPage(fault.As(err).Message.In(message.LanguageOf(c.Ctx))))
		} else if err != nil {
			return err
		}
		profiles, err := p.Offers.ProfilesOf(c.Ctx, shared.Org.ID, shared.Grant)
		if err != nil {
			return err
		}
		return render(c, proof.Shared{Shared: shared, Profile: profiles[shared.Grant.ID], Site: p.Site})
	}
}

func (p *Pages) sharedFrame(c *route.Call, s proof.Shared) ui.Frame {
	frame := p.publicFrame(c, brand{s.Org, s.Profile}, s.Title())
	frame.Meta = s.Meta()
	return frame
}

func (p *Pages) sharedPage(c *route.Call, s proof.Shared) error {
	return p.write(c, s.Org, show.Page(ui.Public(p.sharedFrame(c, s)), nil, proof.SharedPage(s)))
}

func (p *Pages) certificatePage(c *route.Call, s proof.Shared) error {
	return p.write(c, s.Org, proof.Certificate(p.sharedFrame(c, s), s))
}

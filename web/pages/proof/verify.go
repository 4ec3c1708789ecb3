package proof

import (
	"bytes"
	"net/http"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/verification"
	views "github.com/laurel-portal/laurel/views/proof"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) verifyRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Verify, route.Public, p.verifyPage),
		route.Post(address.Verify, route.Public, p.verifyCredential).Body(verification.MaxBytes),
		route.Get(address.PublicPage.Route(), route.Public, p.withShared(p.publicPage, p.sharedPage)),
		route.Get(address.Certificate(address.PublicPage.Route()), route.Public, p.withShared(p.publicPage, p.certificatePage)),
		route.Get(address.CertificatePage.Route(), route.Public, p.withShared(p.printedPage, p.sharedPage)),
		route.Get(address.Certificate(address.CertificatePage.Route()), route.Public, p.withShared(p.printedPage, p.certificatePage)),
		route.Get(address.BadgeLink.Route(), route.Public, p.badgeForWallet).AnyOrigin(),
	}
}

func (p pages) verifyPage(c *route.Call) error {
	return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Check a credential"), views.VerifyPage(kit.Form(c, nil)))
}

// verifyCredential answers with the verdict itself, and no 303: nothing changes, and the credential is not kept.
func (p pages) verifyCredential(c *route.Call) error {
	raw := []byte(c.PostForm("credential"))
	files, err := c.Files("file")
	if err != nil {
		return err
	}
	if len(files) > 0 && len(bytes.TrimSpace(raw)) > 0 { // the verdict would be taken for that of both
		return kit.Reject(c, fault.Field("credential", "Paste a credential or choose a file, not both."), p.verifyPage)
	}
	if len(files) > 0 {
		raw = files[0].Content
	}
	verdict, err := p.Verifier.VerifyForAnyone(c.Ctx, raw)
	if err != nil {
		return kit.Reject(c, err, p.verifyPage)
	}
	var b kit.Brand
	if verdict.Content != nil {
		b, err = p.BrandOf(c, verdict.Org)
		if err != nil {
			return err
		}
	}
	return p.ShowPublic(c, b, views.Word(c.Ctx, verdict.Outcome), views.VerdictPage(verdict))
}

func (p pages) badgeForWallet(c *route.Call) error {
	c.Header("X-Robots-Tag", "noindex")
	return c.Inline(p.Badges.Open(c.Ctx, secret.Token(c.Param("badge_token"))))
}

func (p pages) publicPage(c *route.Call) (views.Shared, error) {
	shared, err := p.Verifier.Open(c.Ctx, secret.Token(c.Param("page_token")))
	return views.Shared{Shared: shared, Site: p.Site}, err
}

func (p pages) printedPage(c *route.Call) (views.Shared, error) {
	shared, err := p.Certificates.Open(c.Ctx, secret.Token(c.Param("certificate_token")))
	return views.Shared{Shared: shared, Site: p.Site, OfCertificate: true}, err
}

// withShared opens the page that the path names.
func (p pages) withShared(open func(*route.Call) (views.Shared, error), render func(*route.Call, views.Shared) error) route.Handler {
	return func(c *route.Call) error {
		c.Header("X-Robots-Tag", "noindex")
		shared, err := open(c)
		if fault.Is(err, fault.KindNotFound) {
			c.Status(http.StatusNotFound)
			return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Page not found"), views.NoPage(fault.As(err).Message))
		}
		if err != nil {
			return err
		}
		return render(c, shared)
	}
}

func (p pages) sharedFrame(c *route.Call, s views.Shared) ui.Frame {
	frame := p.PublicFrame(c, kit.Brand{Org: s.Org, Profile: s.Grant.Profile}, s.Title(c.Ctx))
	frame.Meta = s.Meta(c.Ctx)
	return frame
}

func (p pages) sharedPage(c *route.Call, s views.Shared) error {
	return p.Write(c, s.Org, show.Page(ui.Public(p.sharedFrame(c, s)), nil, views.SharedPage(s)))
}

func (p pages) certificatePage(c *route.Call, s views.Shared) error {
	frame := p.sharedFrame(c, s)
	frame.Colour = colour.Hex(colour.OnPaper(frame.Colour))
	return p.Write(c, s.Org, views.Certificate(frame, s))
}

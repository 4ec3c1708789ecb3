package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) passRoutes() []route.Route {
	const link = door.PassPath + ":pass_token"
	return []route.Route{
		route.Get(link, route.Public, p.passPage),
		route.Get(link+"/apple", route.Public, p.applePass),
		route.Get(link+"/google", route.Public, p.googlePass),
	}
}

func passToken(c *route.Call) secret.Token { return secret.Token(c.Param("pass_token")) }

func (p *Pages) passPage(c *route.Call) error {
	offer, err := p.Doors.Open(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	return p.showPublic(c, brand{offer.Organisation, offer.Profile}, "Door pass", doors.PassPage(offer))
}

func (p *Pages) refusePass(c *route.Call, err error) error {
	if e := pass.As(err); e != nil {
		p.Log.WarnContext(c.Ctx, "a pass could not be handed over", "error", e.Error())
		c.Rejected = fault.Invalid("%s Try again in a moment.", e)
		c.Status(http.StatusBadGateway)
		return p.passPage(c)
	}
	if !fault.Is(err, fault.KindNotFound) {
		return err
	}
	ended := fault.HasCode(err, door.LinkEnded)
	c.Status(http.StatusNotFound)
	if ended {
		c.Status(http.StatusGone)
	}
	return p.showPublic(c, brand{}, "Door pass", doors.NoPass(ended, fault.As(err).Message.In(message.LanguageOf(c.Ctx))))
}

func (p *Pages) applePass(c *route.Call) error {
	pkpass, err := p.Doors.ApplePass(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	c.Download("door-pass.pkpass", apple.ContentType)
	c.Data(http.StatusOK, apple.ContentType, pkpass)
	return nil
}

// googlePass is reached by a link, since the content security policy lets no form end at another site.
func (p *Pages) googlePass(c *route.Call) error {
	link, err := p.Doors.GoogleLink(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	return p.redirect(c, link, "")
}

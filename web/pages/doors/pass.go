package doors

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	views "github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) passRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Pass.Route(), route.Public, p.passPage),
		route.Get(address.ApplePass(address.Pass.Route()), route.Public, p.applePass),
		route.Get(address.GooglePass(address.Pass.Route()), route.Public, p.googlePass),
	}
}

func passToken(c *route.Call) secret.Token { return secret.Token(c.Param("pass_token")) }

func (p pages) passPage(c *route.Call) error {
	offer, err := p.Doors.Open(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	return p.ShowPublic(c, kit.Brand{Org: offer.Organisation, Profile: offer.Profile}, kit.Say(c, "Door pass"), views.PassPage(offer))
}

func (p pages) refusePass(c *route.Call, err error) error {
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
	return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Door pass"), views.NoPass(ended, fault.As(err).Message))
}

func (p pages) applePass(c *route.Call) error {
	pkpass, err := p.Doors.ApplePass(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	c.Download("door-pass.pkpass", apple.ContentType)
	c.Data(http.StatusOK, apple.ContentType, pkpass)
	return nil
}

// googlePass is reached by a link, since the content security policy lets no form end at another site.
func (p pages) googlePass(c *route.Call) error {
	link, err := p.Doors.GoogleLink(c.Ctx, passToken(c))
	if err != nil {
		return p.refusePass(c, err)
	}
	return p.Redirect(c, link, "")
}

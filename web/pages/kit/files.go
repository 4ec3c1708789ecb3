package kit

import (
	"github.com/laurel-portal/laurel/app/certificate"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/web/route"
)

// Certificate answers with a grant's PDF. If no font has its letters, it leads to the page that a browser can print. The caller has authorised it.
func (k *Kit) Certificate(c *route.Call, source event.Source, g grant.Grant) error {
	file, err := k.Certificates.PDF(c.Ctx, source, g)
	if !fault.HasCode(err, certificate.CodeNoFont) {
		return c.Inline(file, err)
	}
	printable, err := k.Certificates.Printable(c.Ctx, source, g)
	if err != nil {
		return err
	}
	return k.Redirect(c, printable, "")
}

// GrantFiles are the routes of a grant's certificate and badge, beneath the page of that grant.
func (k *Kit) GrantFiles(page string, access route.Access, load func(*route.Call) (grant.Grant, error)) []route.Route {
	with := func(answer func(*route.Call, event.Source, grant.Grant) error) route.Handler {
		return func(c *route.Call) error {
			g, err := load(c)
			if err != nil {
				return err
			}
			return answer(c, c.Actor.Source(), g)
		}
	}
	attach := func(file grant.FileMaker) route.Handler {
		return with(func(c *route.Call, source event.Source, g grant.Grant) error { return c.Attach(file(c.Ctx, source, g)) })
	}
	return []route.Route{
		route.Get(page+address.CertificateFile, access, with(k.Certificate)),
		route.Get(page+address.BadgeFile, access, attach(k.Badges.JSON)),
		route.Get(page+address.BakedBadgeFile, access, attach(k.Badges.PNG)),
	}
}

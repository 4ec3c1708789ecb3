package cards

import (
	"net/http"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	views "github.com/laurel-portal/laurel/views/cards"
	"github.com/laurel-portal/laurel/views/demo"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// teamCookie keeps the team that a checker checks against, for a shift.
var teamCookie = kit.Cookie{Name: "laurel_check_team", MaxAge: 12 * 3600}

func (p pages) scanRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Cards, route.StaffAndManagers, p.codePage),
		route.Post(address.Cards, route.StaffAndManagers, p.findByCode),
		route.Get(address.Card.Route(), route.Public, p.scanPage),
		route.Get(address.CardPhoto.Route(), route.Public, p.scannedPhoto),
	}
}

func cardToken(c *route.Call) secret.Token { return secret.Token(c.Param("card_token")) }

// against is the team that the request chooses, which is then kept, or else the one that was.
func (p pages) against(c *route.Call) (id.Team, error) {
	chosen := c.Request.FormValue("team")
	if !c.Request.Form.Has("team") {
		return id.Team(p.ReadCookie(c, teamCookie)), nil
	}
	if !id.Valid(chosen) {
		chosen = ""
	}
	return id.Team(chosen), p.WriteCookie(c, teamCookie, chosen)
}

// reader sets the actor, or nobody for a visitor whose sign-in is missing or unfinished.
func (p pages) reader(c *route.Call) error {
	signedIn, err := p.Visitor(c)
	if !signedIn {
		c.Actor = account.Actor{}
	}
	return err
}

func (p pages) scanPage(c *route.Call) error {
	if err := p.reader(c); err != nil {
		return err
	}
	against, err := p.against(c)
	if err != nil {
		return err
	}
	look, err := p.Cards.Look(c.Ctx, c.Actor, cardToken(c), against)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	c.Header("Content-Security-Policy", views.ScanPolicy())
	c.Header("X-Robots-Tag", "noindex")
	page := views.Scan{Look: look, Token: c.Param("card_token"), AsksWallets: p.Opens(c, address.NewCheck)}
	page.SignIn = address.SignIn + "?" + kit.Values("org", look.Org.Slug, "next", c.Request.URL.Path).Encode()
	switch {
	case err != nil:
		c.Status(http.StatusNotFound)
		return p.Write(c, look.Org, views.NoCardPage(fault.As(err).Message))
	case look.Shown:
		return p.Write(c, look.Org, views.ScanPage(page))
	case look.Own:
		return p.Redirect(c, address.MyCard, "")
	}
	return p.Write(c, look.Org, views.StrangerPage(page))
}

func (p pages) scannedPhoto(c *route.Call) error {
	if err := p.reader(c); err != nil {
		return err
	}
	file, err := p.Cards.PhotoOf(c.Ctx, c.Actor, cardToken(c))
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}

func (p pages) codePage(c *route.Call) error {
	choices, err := p.Cards.Choices(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	form := kit.Form(c, kit.Values("team", p.ReadCookie(c, teamCookie)))
	return p.Show(c, kit.Say(c, "Check a card"), views.CodePage(form, choices, p.Opens(c, address.NewCheck), ui.If(p.Demo != nil && !c.Actor.HasStaffPages() && c.Actor.IsStaff(), demo.TryFirst(c.Actor))))
}

func (p pages) findByCode(c *route.Call) error {
	if _, err := p.against(c); err != nil {
		return err
	}
	if strings.TrimSpace(c.PostForm("code")) == "" {
		return p.Redirect(c, address.Cards, kit.Say(c, "Now scan a card, or type its code."))
	}
	path, err := p.Cards.Find(c.Ctx, c.Actor, c.PostForm("code"))
	return p.Finish(c, err, p.codePage, path, "")
}

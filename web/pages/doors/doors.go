package doors

import (
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

const recentDoorChecks = 15

// verdictCookie carries the answer to a value that was tried across the 303.
var verdictCookie = kit.Cookie{Name: "laurel_door_verdict", MaxAge: 60}

func (p pages) accessRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Doors, route.Auditors, p.doorsPage),
		route.Post(address.DoorCheck, route.Admins, p.tryDoor),
		route.Post(address.DoorRetry, route.Admins, p.retryProviders),
		route.Get(address.DoorRule.Route(), route.Admins, p.doorRulePage),
		route.Post(address.DoorRule.Route(), route.Admins, p.saveDoorRule),
	}
}

func (p pages) doorsPage(c *route.Call) error {
	page := views.Overview{Actor: c.Actor, Form: kit.FormAt(c, address.DoorCheck, kit.Values("credential_type_id", c.Query("kind")))}
	var err error
	page.Kinds, err = p.Doors.Kinds(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.Setups, err = p.Providers.Setups(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	failures, err := p.Doors.Failures(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	page.Failures = kit.Paged(c, failures)
	page.Checks, err = p.Doors.RecentChecks(c.Ctx, c.Actor, recentDoorChecks)
	if err != nil {
		return err
	}
	if reason, holder, tried := strings.Cut(p.TakeCookie(c, verdictCookie), " "); tried {
		page.Tried = door.Verdict{Reason: door.Reason(reason), Holder: holder}

	}
	return p.Show(c, "Doors", views.OverviewPage(page))
}

func (p pages) tryDoor(c *route.Call) error {
	kind := kit.Number(c, "credential_type_id")
	v, err := p.Doors.Check(c.Ctx, c.Actor, int64(kind), c.PostForm("value"))
	if err == nil {
		err = p.WriteCookie(c, verdictCookie, string(v.Reason)+" "+v.Holder)
	}
	return p.Finish(c, err, p.doorsPage, address.Doors+"?kind="+strconv.Itoa(kind)+"#try", "")
}

func (p pages) retryProviders(c *route.Call) error {
	n, err := p.Doors.Retry(c.Ctx, c.Actor)
	return p.Finish(c, err, p.doorsPage, address.Doors, ui.Plural(n, "update is", "updates are")+" being tried again. Reload this page in a moment to see how that went.")
}

func (p pages) doorKind(c *route.Call) (door.Kind, error) {
	n, _ := strconv.ParseInt(c.Param("kind_number"), 10, 64) // anything else is 0, which names none
	return p.Doors.Kind(c.Ctx, c.Actor, n)
}

func (p pages) doorRulePage(c *route.Call) error {
	k, err := p.doorKind(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.Show(c, k.Slug.Label()+" rule", views.RulePage(k, types, kit.Form(c, kit.Values("required_credential", k.Required.Value))))
}

// saveDoorRule asks first if the rule would shut anyone out.
func (p pages) saveDoorRule(c *route.Call) error {
	k, err := p.doorKind(c)
	if err != nil {
		return err
	}
	required, lacking, err := p.Doors.Unqualified(c.Ctx, c.Actor, k, c.PostForm("required_credential"))
	if err == nil && lacking > 0 && required.ID != k.RequiredID && !kit.Ticked(c, "confirmed") {
		return p.Show(c, "Require "+required.Label, views.ConfirmRule(k, required, lacking))
	}
	if err == nil {
		_, err = p.Doors.Require(c.Ctx, c.Actor, k.Number, required.Value)
	}
	return p.Finish(c, err, p.doorRulePage, address.Doors, "The rule is saved, and doors follow it from now on.")
}

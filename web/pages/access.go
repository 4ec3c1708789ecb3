package pages

import (
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

const recentDoorChecks = 15

// verdictCookie carries the answer to a value that was tried across the 303.
var verdictCookie = cookie{"laurel_door_verdict", 60}

func (p *Pages) accessRoutes() []route.Route {
	const kind = doors.Path + "/kinds/:kind_number"
	return slices.Concat([]route.Route{
		route.Get(doors.Path, route.Auditors, p.doorsPage),
		route.Post(doors.CheckPath, route.Admins, p.tryDoor),
		route.Post(doors.RetryPath, route.Admins, p.retryProviders),
		route.Get(kind, route.Admins, p.doorRulePage),
		route.Post(kind, route.Admins, p.saveDoorRule),
	}, p.doorCredentialRoutes(), p.doorDetailRoutes(), p.passRoutes(), p.providerRoutes())
}

func (p *Pages) doorsPage(c *route.Call) (err error) {
	page := doors.Overview{Actor: c.Actor, Form: formAt(c, doors.CheckPath, values("credential_type_id", c.Query("kind")))}
	page.Kinds, err = p.Doors.Kinds(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.Setups, err = p.Providers.Setups(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	failures, err := p.Doors.Failures(c.Ctx, c.Actor, window(c))
	if err != nil {
		return err
	}
	page.Failures = paged(c, failures)
	page.Checks, err = p.Doors.RecentChecks(c.Ctx, c.Actor, recentDoorChecks)
	if err != nil {
		return err
	}
	if reason, holder, tried := strings.Cut(p.takeCookie(c, verdictCookie), " "); tried {
		page.Tried = door.Verdict{Reason: door.Reason(reason), Holder: holder}

	}
	return p.show(c, "Doors", doors.OverviewPage(page))
}

func (p *Pages) tryDoor(c *route.Call) error {
	kind := number(c, "credential_type_id")
	v, err := p.Doors.Check(c.Ctx, c.Actor, int64(kind), c.PostForm("value"))
	if err == nil {
		err = p.writeCookie(c, verdictCookie, string(v.Reason)+" "+v.Holder)
	}
	return p.finish(c, err, p.doorsPage, doors.Path+"?kind="+strconv.Itoa(kind)+"#try", "")
}

func (p *Pages) retryProviders(c *route.Call) error {
	n, err := p.Doors.Retry(c.Ctx, c.Actor)
	return p.finish(c, err, p.doorsPage, doors.Path, ui.Plural(n, "update is", "updates are")+" being tried again. Reload this page in a moment to see how that went.")
}

func (p *Pages) doorKind(c *route.Call) (door.Kind, error) {
	n, _ := strconv.ParseInt(c.Param("kind_number"), 10, 64) // anything else is 0, which names none
	return p.Doors.Kind(c.Ctx, c.Actor, n)
}

func (p *Pages) doorRulePage(c *route.Call) error {
	k, err := p.doorKind(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.show(c, k.Slug.Label()+" rule", doors.RulePage(k, types, form(c, values("required_credential", k.Required.Value))))
}

// saveDoorRule asks first if the rule would shut anyone out.
func (p *Pages) saveDoorRule(c *route.Call) error {
	k, err := p.doorKind(c)
	if err != nil {
		return err
	}
	required, lacking, err := p.Doors.Unqualified(c.Ctx, c.Actor, k, c.PostForm("required_credential"))
	if err == nil && lacking > 0 && required.ID != k.RequiredID && !ticked(c, "confirmed") {
		return p.show(c, "Require "+required.Label, doors.ConfirmRule(k, required, lacking))
	}
	if err == nil {
		_, err = p.Doors.Require(c.Ctx, c.Actor, k.Number, required.Value)
	}
	return p.finish(c, err, p.doorRulePage, doors.Path, "The rule is saved, and doors follow it from now on.")
}

// Package audit has the audit trail and its export.
package audit

import (
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	auditPageSize = 50
	// auditPeople is how many of the people whose name matches the search are looked up.
	auditPeople = 100
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return []route.Route{
		route.Get(address.Audit, route.Auditors, p.auditPage),
		route.Get(address.AuditExport, route.Auditors, p.exportAudit),
	}
}

// auditFilter reads the filters. A day is one of the organisation's, and "to" includes its own.
func (p pages) auditFilter(c *route.Call) (event.Filter, error) {
	var f event.Filter
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return f, err
	}
	f.CredentialType = kit.TypeOfValue(types, c.Query("type"))
	if action := c.Query("action"); action != "" {
		f.Types = []event.Type{event.Type(action)}
	}
	f.From, err = queryDay(c, "from", 0)
	if err != nil {
		return f, err
	}
	f.Until, err = queryDay(c, "to", 1)
	if err != nil {
		return f, err
	}
	if person := c.Query("person"); person != "" {
		f.Involving = []id.Person{route.AsID[id.Person](person)}
	} else if c.Query("q") != "" {
		people, err := p.Accounts.People(c.Ctx, c.Actor, account.PeopleFilter{Search: c.Query("q")}, paging.Window{Limit: auditPeople})
		if err != nil {
			return f, err
		}
		if people.More {
			return f, fault.Field("q", "More than %d people match. Type more of the name or email.", auditPeople)
		}
		f.Involving = slice.Map(people.Items, func(p account.Person) id.Person { return p.ID })
	}
	return f, nil
}

// queryDay is the start of the day that a parameter names, plus some days. It is zero without the parameter.
func queryDay(c *route.Call, name string, plusDays int) (time.Time, error) {
	if c.Query(name) == "" {
		return time.Time{}, nil
	}
	day, err := time.ParseInLocation(time.DateOnly, c.Query(name), c.Actor.Org.Location())
	if err != nil {
		return time.Time{}, fault.Field(name, "The %q date must look like 2026-03-31.", name)
	}
	return day.AddDate(0, 0, plusDays), nil
}

func (p pages) auditPage(c *route.Call) error {
	page := manage.Audit{Actor: c.Actor, Form: kit.Filters(c), Export: address.AuditExport + "?" + c.Request.URL.RawQuery}
	var err error
	page.Types, err = p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	f, err := p.auditFilter(c)
	page.Problem = fault.As(err)
	if page.Problem != nil {
		return p.Show(c, "Audit", manage.AuditPage(page))
	}
	if err != nil {
		return err
	}
	f.OlderThan, _ = strconv.ParseInt(c.Query("before"), 10, 64) // anything else is 0, the newest page
	f.Limit = auditPageSize + 1
	page.Entries, err = p.Audit.Trail(c.Ctx, c.Actor, f)
	if err != nil {
		return err
	}
	if len(page.Entries) > auditPageSize {
		page.Entries = page.Entries[:auditPageSize]
		page.Older = ui.WithQuery(c.Request.URL, "before", strconv.FormatInt(page.Entries[auditPageSize-1].ID, 10))
	}
	if f.OlderThan != 0 {
		page.Newest = ui.WithQuery(c.Request.URL, "before", "")
	}
	return p.Show(c, "Audit", manage.AuditPage(page))
}

func (p pages) exportAudit(c *route.Call) error {
	f, err := p.auditFilter(c)
	if err != nil {
		return err
	}
	c.Download("audit-"+c.Actor.Org.Slug+"-"+p.Now().In(c.Actor.Org.Location()).Format(time.DateOnly)+".csv", "text/csv; charset=utf-8")
	return p.Audit.Export(c.Ctx, c.Actor, f, c.Writer)
}

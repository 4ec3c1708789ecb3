package pages

import (
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

const searchPath = "/search"

var searchRows = paging.Window{Limit: 5}

func (p *Pages) searchRoutes() []route.Route {
	return []route.Route{route.Get(searchPath, route.Readers, p.searchPage)}
}

func (p *Pages) searchPage(c *route.Call) (err error) {
	page := manage.Search{Text: strings.TrimSpace(c.Query("q")), Form: filters(c)}
	if path, err := p.pathOf(c, page.Text); err != nil {
		return err
	} else if path != "" {
		return p.redirect(c, path, "")
	}
	if page.Text == "" {
		return p.show(c, "Search", manage.SearchPage(page))
	}
	page.People, err = p.Accounts.People(c.Ctx, c.Actor, account.PeopleFilter{Search: page.Text}, searchRows)
	if err != nil {
		return err
	}
	page.Requests, err = p.Reviews.Queue(c.Ctx, c.Actor, review.Filter{Search: page.Text}, searchRows)
	if err != nil {
		return err
	}
	page.Batches, err = p.Batches.List(c.Ctx, c.Actor, batch.Filter{Name: page.Text}, paging.Window{Limit: pageSize})
	if err != nil {
		return err
	}
	q := filter.Newest()
	q.Limit = searchRows.Limit
	q.Add("search", filter.Term{Operator: filter.FullText, Value: page.Text})
	page.Offers, err = p.Offers.Browse(c.Ctx, c.Actor, q)
	if err != nil && !fault.Is(err, fault.KindInvalid) {
		return err
	}
	return p.show(c, "Search", manage.SearchPage(page))
}

// pathOf finds the page of what an id or an invitation's link names. It is "" if the actor may see no such thing.
func (p *Pages) pathOf(c *route.Call, text string) (string, error) {
	if uuid, ok := id.Parse[string](text); ok {
		return p.pathOfID(c, uuid)
	}
	link, err := url.Parse(text)
	if err != nil || link.Query().Get("t") == "" {
		return "", nil
	}
	i, err := p.Invitations.Resolve(c.Ctx, c.Actor, secret.Token(link.Query().Get("t")))
	if fault.As(err) != nil {
		return "", nil
	}
	return invitations.PathOf(i.ID), err
}

func (p *Pages) pathOfID(c *route.Call, uuid string) (string, error) {
	refusal := func(_ any, err error) error { return err }
	for path, err := range map[string]error{
		show.PersonPath(id.Person(uuid)):        refusal(p.Accounts.Person(c.Ctx, c.Actor, id.Person(uuid))),
		"/review/requests/" + uuid:              refusal(p.Reviews.Request(c.Ctx, c.Actor, id.Request(uuid))),
		"/review/credentials/" + uuid:           refusal(p.Grants.Grant(c.Ctx, c.Actor, id.Grant(uuid))),
		invitations.PathOf(id.Invitation(uuid)): refusal(p.Invitations.Get(c.Ctx, c.Actor, id.Invitation(uuid))),
		batches.Path(id.Batch(uuid)):            refusal(p.Batches.Get(c.Ctx, c.Actor, id.Batch(uuid))),
		offers.Path(id.Offer(uuid)):             refusal(p.Offers.Get(c.Ctx, c.Actor, id.Offer(uuid))),
	} {
		if fault.As(err) == nil {
			return path, err
		}
	}
	return "", nil
}

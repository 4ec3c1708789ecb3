package home

import (
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

var searchRows = paging.Window{Limit: 5}

func (p pages) searchRoutes() []route.Route {
	return []route.Route{route.Get(address.Search, route.Readers, p.searchPage)}
}

func (p pages) searchPage(c *route.Call) error {
	page := manage.Search{Text: strings.TrimSpace(c.Query("q")), Form: kit.Filters(c)}
	path, err := p.pathOf(c, page.Text)
	if err != nil {
		return err
	}
	if path != "" {
		return p.Redirect(c, path, "")
	}
	if page.Text == "" {
		return p.Show(c, "Search", manage.SearchPage(page))
	}
	page.People, err = p.Accounts.People(c.Ctx, c.Actor, account.PeopleFilter{Search: page.Text}, searchRows)
	if err != nil {
		return err
	}
	page.Numbered, err = p.Grants.Grants(c.Ctx, c.Actor, grant.Filter{Search: page.Text, ByNumber: true}, searchRows)
	if err != nil {
		return err
	}
	page.Requests, err = p.Reviews.Queue(c.Ctx, c.Actor, review.Filter{Search: page.Text}, searchRows)
	if err != nil {
		return err
	}
	page.Batches, err = p.Batches.List(c.Ctx, c.Actor, batch.Filter{Name: page.Text}, paging.Window{Limit: kit.PageSize})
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
	return p.Show(c, "Search", manage.SearchPage(page))
}

// pathOf finds the page of what an id or an invitation's link names. It is "" if the actor may see no such thing.
func (p pages) pathOf(c *route.Call, text string) (string, error) {
	if uuid, ok := id.Parse[string](text); ok {
		return p.pathOfID(c, uuid)
	}
	link, err := url.Parse(text)
	if err != nil {
		return "", nil // ordinary words to search for
	}
	token := secret.Token(link.Query().Get("t"))
	if token == "" {
		return "", nil
	}
	i, err := p.Invitations.Resolve(c.Ctx, c.Actor, token)
	if fault.As(err) != nil {
		return "", nil
	}
	return address.Invitation.For(i.ID), err
}

func (p pages) pathOfID(c *route.Call, uuid string) (string, error) {
	refusal := func(_ any, err error) error { return err }
	for path, err := range map[string]error{
		address.Person.For(id.Person(uuid)):         refusal(p.Accounts.Person(c.Ctx, c.Actor, id.Person(uuid))),
		address.Request.For(id.Request(uuid)):       refusal(p.Reviews.Request(c.Ctx, c.Actor, id.Request(uuid))),
		address.Grant.For(id.Grant(uuid)):           refusal(p.Grants.Grant(c.Ctx, c.Actor, id.Grant(uuid))),
		address.Invitation.For(id.Invitation(uuid)): refusal(p.Invitations.Get(c.Ctx, c.Actor, id.Invitation(uuid))),
		address.Batch.For(id.Batch(uuid)):           refusal(p.Batches.Get(c.Ctx, c.Actor, id.Batch(uuid))),
		address.Offer.For(id.Offer(uuid)):           refusal(p.Offers.Get(c.Ctx, c.Actor, id.Offer(uuid))),
	} {
		if fault.As(err) == nil {
			return path, err
		}
	}
	return "", nil
}

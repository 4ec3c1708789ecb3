package offers

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type search struct {
	ID offer.SearchID `json:"id"`
	record
	Query searchQuery `json:"searchQuery"`
	Found int         `json:"recordsFound"`
}

type searchQuery struct {
	Filter map[string]envelope.Terms `json:"filter"`
	SortBy []filter.Order            `json:"sortBy"`
	Page   int                       `json:"page"`
	Limit  int                       `json:"limit"`
	Path   string                    `json:"path"`
}

func (h handlers) searchHistory(c *route.Call) error {
	find := func(q filter.Query) (paging.List[offer.Search], error) { return h.Offers.Searches(c.Ctx, c.Actor, q) }
	return envelope.Mapped(h.Site, c, find, func(s offer.Search) search {
		return search{
			ID: s.ID, record: recordOf(s.CreatedBy, s.CreatedAt, s.CreatedBy, s.CreatedAt), Found: s.Found,
			Query: searchQuery{
				Filter: envelope.Filters(s.Query), SortBy: s.Query.Sort, Page: s.Query.Page, Limit: s.Query.Limit,
				Path: h.Site.URL(s.Path),
			},
		}
	})
}

type activity struct {
	ID   string     `json:"id"`
	Type event.Type `json:"type"`
	record
	Details activityDetails `json:"details"`
}

type activityDetails struct {
	Description string          `json:"description"`
	Actor       event.ActorKind `json:"actor"`
	Code        string          `json:"code,omitempty"`
	Reason      string          `json:"reason,omitempty"`
	Invitation  id.Invitation   `json:"invitationId,omitempty"`
}

func (h handlers) activity(c *route.Call) error {
	find := func(q filter.Query) (paging.List[event.Entry], error) {
		return h.Offers.Activity(c.Ctx, c.Actor, offerID(c), q)
	}
	return envelope.Mapped(h.Site, c, find, func(e event.Entry) activity {
		return activity{
			ID: strconv.FormatInt(e.ID, 10), Type: e.Type, record: recordOf(e.Actor, e.At, e.Actor, e.At),
			Details: activityDetails{
				Description: e.Type.Label().String(), Actor: e.Kind, Code: e.Code, Reason: e.Note, Invitation: e.Invitation,
			},
		}
	})
}

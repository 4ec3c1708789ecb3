package invitations

import (
	"cmp"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	defaultLimit = 20
	maxLimit     = 100
)

type pageMeta struct {
	Limit      int  `json:"limit"`
	Offset     int  `json:"offset"`
	Page       int  `json:"page"`
	Size       int  `json:"size"`
	Total      int  `json:"total"`
	TotalPages int  `json:"totalPages"`
	HasMore    bool `json:"hasMore"`
}

type page[T any] struct {
	Data       []T      `json:"data"`
	Pagination pageMeta `json:"pagination"`
}

// readWindow reads limit and offset, or else size and page, which counts from 0. A limit out of range is clamped.
func readWindow(c *route.Call) (paging.Window, error) {
	const most = 1<<31 - 1
	size, sizeErr := c.QueryInt("size", defaultLimit, -most, most)
	limit, limitErr := c.QueryInt("limit", size, -most, most)
	limit = min(max(limit, 1), maxLimit)
	number, pageErr := c.QueryInt("page", 0, 0, most)
	offset, offsetErr := c.QueryInt("offset", number*limit, 0, most)
	return paging.Window{Offset: offset, Limit: limit, Count: true}, cmp.Or(sizeErr, limitErr, pageErr, offsetErr)
}

// pageOf puts a list in the envelope, each item as wire shapes it.
func pageOf[T, U any](list paging.List[T], w paging.Window, wire func(T) U) page[U] {
	return page[U]{slice.Map(list.Items, wire), pageMeta{
		Limit: w.Limit, Offset: w.Offset, Page: w.Offset / w.Limit, Size: w.Limit,
		Total: list.Total, TotalPages: (list.Total + w.Limit - 1) / w.Limit, HasMore: list.More,
	}}
}

// readSince reads the optional filter by time of creation.
func readSince(c *route.Call) (time.Time, error) {
	if c.Query("since") == "" {
		return time.Time{}, nil
	}
	// The plus of an offset that was not escaped arrives as a space.
	since, err := time.Parse(time.RFC3339, strings.ReplaceAll(c.Query("since"), " ", "+"))
	if err != nil {
		return since, fault.Field("since", "since must be a time such as 2026-03-01T09:00:00Z.")
	}
	return since, nil
}

// recipientRef is a recipient on the wire.
type recipientRef struct {
	Primary    invitation.Address   `json:"primary"`
	Alternates []invitation.Address `json:"alternates,omitempty"`
}

func (r *recipientRef) addresses() []invitation.Address {
	if r == nil {
		return nil
	}
	return append([]invitation.Address{r.Primary}, r.Alternates...)
}

package teams

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	views "github.com/laurel-portal/laurel/views/teams"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// matrixRows is how many people a page of the matrix has.
const matrixRows = 50

func queryOf(c *route.Call) team.Query {
	q := team.Query{Type: c.Query("type"), Show: team.Show(c.Query("state")), Search: c.Query("q"), AsOf: calendar.Day(c.Query("asOf"))}
	if c.Query("team") != "" {
		q.Team = route.AsID[id.Team](c.Query("team"))
	}
	return q
}

func (p pages) matrixPage(c *route.Call) error {
	page := views.Matrix{Actor: c.Actor, Form: kit.Filters(c)}
	whole, err := p.Teams.View(c.Ctx, c.Actor, team.Query{})
	if err != nil {
		return err
	}
	page.Types = whole.Types
	page.Teams, err = p.Teams.Teams(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	if c.Actor.Manages {
		page.Digest, err = p.Teams.WantsDigest(c.Ctx, c.Actor)
		if err != nil {
			return err
		}
	}
	page.View, err = p.Teams.View(c.Ctx, c.Actor, queryOf(c))
	if fault.Is(err, fault.KindInvalid) { // such as a day that is half typed
		page.Problem = err.Error()
		return p.Show(c, "Matrix", views.MatrixPage(page))
	}
	if err != nil {
		return err
	}
	size := matrixRows
	if c.Query("rows") == "all" {
		size = views.PrintedRows
	}
	rows, err := p.Teams.Page(c.Ctx, page.View, kit.WindowOf(c, size))
	if err != nil {
		return err
	}
	page.Rows = kit.PagedBy(c, rows, size)
	return p.Show(c, "Matrix", views.MatrixPage(page))
}

func (p pages) exportMatrix(c *route.Call) error {
	v, err := p.Teams.View(c.Ctx, c.Actor, queryOf(c))
	if err != nil {
		return err
	}
	return c.Export(p.Exports.Matrix(c.Ctx, c.Actor, v, c.Query("format")))
}

func (p pages) chooseDigest(c *route.Call) error {
	wanted, news := kit.Ticked(c, "wanted"), "You will no longer get the weekly summary."
	if wanted {
		news = "You will get the summary each Monday."
	}
	return p.Finish(c, p.Teams.ChooseDigest(c.Ctx, c.Actor, wanted), p.matrixPage, address.Matrix, news)
}

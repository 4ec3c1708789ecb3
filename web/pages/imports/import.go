package imports

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	views "github.com/laurel-portal/laurel/views/imports"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) listPage(c *route.Call) error {
	list, err := p.Imports.List(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	tabs, err := p.PeopleTabs(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Imports", views.ListPage(tabs, kit.Paged(c, list)))
}

// report is an import with the first of each kind of its notes.
func (p pages) report(c *route.Call) (r views.Report, err error) {
	r.Import, err = p.Imports.Get(c.Ctx, c.Actor, importID(c))
	if err != nil {
		return r, err
	}
	r.Notes = map[importer.NoteKind]paging.List[importer.Note]{}
	for kind := range r.Summary.Notes {
		r.Notes[kind], err = p.Imports.Notes(c.Ctx, c.Actor, r.ID, kind, paging.Window{Limit: views.NotesShown(kind)})
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

func (p pages) importPage(c *route.Call) error {
	report, err := p.report(c)
	if err != nil {
		return err
	}
	if report.State.IsDraft() {
		return p.Redirect(c, views.Path(report.Import), "")
	}
	return p.Show(c, views.Called(report.Import), views.ImportPage(report))
}

// progress has the page load again once the import has ended.
func (p pages) progress(c *route.Call) error {
	i, err := p.Imports.Get(c.Ctx, c.Actor, importID(c))
	if err != nil {
		return err
	}
	if i.State != importer.Running {
		c.Header("HX-Refresh", "true")
		return c.NoContent()
	}
	return p.Fragment(c, views.Progress(i))
}

func (p pages) notesPage(c *route.Call) error {
	i, err := p.Imports.Get(c.Ctx, c.Actor, importID(c))
	if err != nil {
		return err
	}
	kind := importer.NoteKind(cmp.Or(c.Query("kind"), string(importer.Problem)))
	notes, err := p.Imports.Notes(c.Ctx, c.Actor, i.ID, kind, kit.WindowOf(c, notesPerPage))
	if err != nil {
		return err
	}
	return p.Show(c, "Rows of "+views.Called(i), views.NotesPage(i, kind, kit.PagedBy(c, notes, notesPerPage)))
}

const notesPerPage = 100

func (p pages) withdrawPage(c *route.Call) error {
	i, err := p.Imports.Get(c.Ctx, c.Actor, importID(c))
	if err != nil {
		return err
	}
	err = p.Imports.Withdrawable(c.Ctx, c.Actor, i.ID)
	if fault.Is(err, fault.KindConflict) {
		return p.Divert(c, views.Path(i), err.Error())
	}
	if err != nil {
		return err
	}
	return p.Show(c, "Withdraw the import", views.WithdrawPage(i))
}

func (p pages) withdraw(c *route.Call) error {
	return p.Finish(c, p.Imports.Withdraw(c.Ctx, c.Actor, importID(c)), p.withdrawPage, at(c, address.Import), "The import is withdrawn.")
}

func (p pages) invitePage(c *route.Call) error {
	reach, err := p.Imports.Reach(c.Ctx, c.Actor, importID(c))
	if err != nil {
		return err
	}
	if reach == 0 {
		return p.Divert(c, at(c, address.Import), "Nobody in this import has both an email address and a valid credential.")
	}
	return p.Show(c, "Invite them", views.InvitePage(importID(c), reach))
}

func (p pages) invite(c *route.Call) error {
	return p.Finish(c, p.Imports.Invite(c.Ctx, c.Actor, importID(c)), p.invitePage, at(c, address.Import), "The invitations are being sent.")
}

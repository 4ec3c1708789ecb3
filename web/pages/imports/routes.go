// Package imports has the pages that bring in an organisation's spreadsheet.
package imports

import (
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return []route.Route{
		route.Get(address.NewImport, route.Admins, p.uploadPage),
		route.Post(address.NewImport, route.Admins, p.begin).Body(sheet.MaxBytes + route.BulkBody),
		route.Get(address.ImportColumns.Route(), route.Admins, p.onDraft(p.columnsPage)),
		route.Post(address.ImportColumns.Route(), route.Admins, p.onDraft(p.check)),
		route.Post(address.ImportReread.Route(), route.Admins, p.onDraft(p.reread)),
		route.Get(address.ImportCheck.Route(), route.Admins, p.checkPage),
		route.Post(address.ImportCheck.Route(), route.Admins, p.onDraft(p.answer)),
		route.Post(address.ImportConfirm.Route(), route.Admins, p.onDraft(p.confirm)),
		route.Post(address.ImportDiscard.Route(), route.Admins, p.onDraft(p.discard)),

		route.Get(address.Imports, route.Admins, p.listPage),
		route.Get(address.Import.Route(), route.Admins, p.importPage),
		route.Get(address.ImportProgress.Route(), route.Admins, p.progress).Polled(),
		route.Get(address.ImportNotes.Route(), route.Admins, p.notesPage),
		route.Get(address.ImportWithdraw.Route(), route.Admins, p.withdrawPage),
		route.Post(address.ImportWithdraw.Route(), route.Admins, p.withdraw),
		route.Get(address.ImportInvite.Route(), route.Admins, p.invitePage),
		route.Post(address.ImportInvite.Route(), route.Admins, p.invite),
	}
}

func importID(c *route.Call) importer.ID { return route.ID[importer.ID](c, "import_id") }

// at is one of the pages of the import that the path names.
func at(c *route.Call, page address.Pattern[string]) string { return page.For(string(importID(c))) }

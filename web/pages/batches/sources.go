package batches

import (
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) batchSourceRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Sources, route.Readers, p.sourceList),
		route.Get(address.Source.Route(), route.Readers, p.sourcePage),
		route.Get(address.SourceDelete.Route(), route.Issuers, p.confirmDeleteSource),
		route.Post(address.SourceDelete.Route(), route.Issuers, p.deleteSource),
		route.Get(address.Mappings, route.Readers, p.mappingList),
		route.Get(address.MappingDelete.Route(), route.Issuers, p.confirmDeleteMapping),
		route.Post(address.MappingDelete.Route(), route.Issuers, p.deleteMapping),
	}
}

func sourceID(c *route.Call) batch.ListID { return route.ID[batch.ListID](c, "source_id") }

func (p pages) sourceList(c *route.Call) error {
	sources, err := p.Batches.Sources(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Kept lists", views.SourcesPage(c.Actor, kit.Paged(c, sources)))
}

func (p pages) sourcePage(c *route.Call) error {
	l, err := p.Batches.Source(c.Ctx, c.Actor, sourceID(c))
	if err != nil {
		return err
	}
	rows, err := p.Batches.SourceRows(c.Ctx, c.Actor, l.ID, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, views.ListCalled(l), views.SourcePage(c.Actor, l, kit.Paged(c, rows)))
}

func (p pages) confirmDeleteSource(c *route.Call) error {
	l, err := p.Batches.Source(c.Ctx, c.Actor, sourceID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Delete the list", views.DeleteSourcePage(l))
}

func (p pages) deleteSource(c *route.Call) error {
	return p.Finish(c, p.Batches.DeleteSource(c.Ctx, c.Actor, sourceID(c)), p.confirmDeleteSource, address.Sources, "The list is deleted.")
}

func (p pages) mappingList(c *route.Call) error {
	mappings, err := p.Batches.Mappings(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.Show(c, "Saved mappings", views.MappingsPage(c.Actor, mappings))
}

func (p pages) confirmDeleteMapping(c *route.Call) error {
	m, err := p.Batches.Mapping(c.Ctx, c.Actor, route.ID[batch.MappingID](c, "mapping_id"))
	if err != nil {
		return err
	}
	return p.Show(c, "Delete the mapping", views.DeleteMappingPage(m))
}

func (p pages) deleteMapping(c *route.Call) error {
	err := p.Batches.DeleteMapping(c.Ctx, c.Actor, route.ID[batch.MappingID](c, "mapping_id"))
	return p.Finish(c, err, p.confirmDeleteMapping, address.Mappings, "The mapping is deleted.")
}

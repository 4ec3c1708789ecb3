package pages

import (
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) batchSourceRoutes() []route.Route {
	const source, mapping = batches.SourcesPath + "/:source_id", batches.MappingsPath + "/:mapping_id"
	return []route.Route{
		route.Get(batches.SourcesPath, route.Readers, p.sourceList),
		route.Get(source, route.Readers, p.sourcePage),
		route.Get(source+"/delete", route.Issuers, p.confirmDeleteSource),
		route.Post(source+"/delete", route.Issuers, p.deleteSource),
		route.Get(batches.MappingsPath, route.Readers, p.mappingList),
		route.Get(mapping+"/delete", route.Issuers, p.confirmDeleteMapping),
		route.Post(mapping+"/delete", route.Issuers, p.deleteMapping),
	}
}

func sourceID(c *route.Call) batch.ListID { return route.ID[batch.ListID](c, "source_id") }

func (p *Pages) sourceList(c *route.Call) error {
	sources, err := p.Batches.Sources(c.Ctx, c.Actor, window(c))
	if err != nil {
		return err
	}
	return p.show(c, "Kept lists", batches.SourcesPage(c.Actor, paged(c, sources)))
}

func (p *Pages) sourcePage(c *route.Call) error {
	l, err := p.Batches.Source(c.Ctx, c.Actor, sourceID(c))
	if err != nil {
		return err
	}
	rows, err := p.Batches.SourceRows(c.Ctx, c.Actor, l.ID, window(c))
	if err != nil {
		return err
	}
	return p.show(c, batches.ListCalled(l), batches.SourcePage(c.Actor, l, paged(c, rows)))
}

func (p *Pages) confirmDeleteSource(c *route.Call) error {
	l, err := p.Batches.Source(c.Ctx, c.Actor, sourceID(c))
	if err != nil {
		return err
	}
	return p.show(c, "Delete the list", batches.DeleteSourcePage(l))
}

func (p *Pages) deleteSource(c *route.Call) error {
	return p.finish(c, p.Batches.DeleteSource(c.Ctx, c.Actor, sourceID(c)), p.confirmDeleteSource, batches.SourcesPath, "The list is deleted.")
}

func (p *Pages) mappingList(c *route.Call) error {
	mappings, err := p.Batches.Mappings(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.show(c, "Saved mappings", batches.MappingsPage(c.Actor, mappings))
}

func (p *Pages) confirmDeleteMapping(c *route.Call) error {
	m, err := p.Batches.Mapping(c.Ctx, c.Actor, route.ID[batch.MappingID](c, "mapping_id"))
	if err != nil {
		return err
	}
	return p.show(c, "Delete the mapping", batches.DeleteMappingPage(m))
}

func (p *Pages) deleteMapping(c *route.Call) error {
	err := p.Batches.DeleteMapping(c.Ctx, c.Actor, route.ID[batch.MappingID](c, "mapping_id"))
	return p.finish(c, err, p.confirmDeleteMapping, batches.MappingsPath, "The mapping is deleted.")
}

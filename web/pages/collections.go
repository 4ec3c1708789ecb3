package pages

import (
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) collectionRoutes() []route.Route {
	const one = offers.CollectionsPath + "/:collection_id"
	return []route.Route{
		route.Get(offers.CollectionsPath, route.Readers, p.collectionsPage),
		route.Post(offers.CollectionsPath, route.Issuers, p.createCollection),
		route.Get(one, route.Issuers, p.renameCollectionPage),
		route.Post(one, route.Issuers, p.renameCollection),
		route.Get(one+"/delete", route.Issuers, p.deleteCollectionPage),
		route.Post(one+"/delete", route.Issuers, p.deleteCollection),
	}
}

// collectionChoices are the newest collections, as many as a menu can hold.
func (p *Pages) collectionChoices(c *route.Call) ([]offer.Collection, error) {
	q := filter.Newest()
	q.Limit = 500
	list, err := p.Offers.Collections(c.Ctx, c.Actor, q)
	return list.Items, err
}

func (p *Pages) collectionsPage(c *route.Call) error {
	list, err := p.Offers.Collections(c.Ctx, c.Actor, newestPage(c))
	if err != nil {
		return err
	}
	sizes, err := p.Offers.Sizes(c.Ctx, c.Actor, list.Items...)
	if err != nil {
		return err
	}
	return p.show(c, "Collections", offers.CollectionsPage(offers.Collections{Actor: c.Actor, Collections: paged(c, list), Sizes: sizes, Form: form(c, nil)}))
}

func (p *Pages) createCollection(c *route.Call) error {
	made, err := p.Offers.SaveCollection(c.Ctx, c.Actor, "", c.PostForm("name"))
	return p.finish(c, err, p.collectionsPage, offers.CollectionsPath, made.Name+" is ready. Choose it when you make an offer, or move offers to it.")
}

func collectionInPath(c *route.Call) offer.CollectionID {
	return route.ID[offer.CollectionID](c, "collection_id")
}

func (p *Pages) keptCollection(c *route.Call) (offer.Collection, error) {
	collection, err := p.Offers.Collection(c.Ctx, c.Actor, collectionInPath(c))
	if err != nil {
		return collection, err
	}
	return collection, collection.RequireKeeper(c.Actor)
}

func (p *Pages) renameCollectionPage(c *route.Call) error {
	collection, err := p.keptCollection(c)
	if err != nil {
		return err
	}
	return p.show(c, "Rename "+collection.Name, offers.RenameCollectionPage(collection, form(c, values("name", collection.Name))))
}

func (p *Pages) renameCollection(c *route.Call) error {
	_, err := p.Offers.SaveCollection(c.Ctx, c.Actor, collectionInPath(c), c.PostForm("name"))
	return p.finish(c, err, p.renameCollectionPage, offers.CollectionsPath, "The collection is renamed.")
}

func (p *Pages) deleteCollectionPage(c *route.Call) error {
	collection, err := p.keptCollection(c)
	if err != nil {
		return err
	}
	sizes, err := p.Offers.Sizes(c.Ctx, c.Actor, collection)
	if err != nil {
		return err
	}
	return p.show(c, "Delete "+collection.Name, offers.DeleteCollectionPage(collection, sizes[collection.ID]))
}

func (p *Pages) deleteCollection(c *route.Call) error {
	err := p.Offers.DeleteCollection(c.Ctx, c.Actor, collectionInPath(c))
	return p.finish(c, err, p.deleteCollectionPage, offers.CollectionsPath, "The collection is deleted. Its offers are still there.")
}

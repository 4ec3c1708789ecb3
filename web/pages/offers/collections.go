package offers

import (
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/filter"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) collectionRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Collections, route.Readers, p.collectionsPage),
		route.Post(address.Collections, route.Issuers, p.createCollection),
		route.Get(address.Collection.Route(), route.Issuers, p.renameCollectionPage),
		route.Post(address.Collection.Route(), route.Issuers, p.renameCollection),
		route.Get(address.CollectionDelete.Route(), route.Issuers, p.deleteCollectionPage),
		route.Post(address.CollectionDelete.Route(), route.Issuers, p.deleteCollection),
	}
}

// collectionChoices are the newest collections, as many as a menu can hold.
func (p pages) collectionChoices(c *route.Call) ([]offer.Collection, error) {
	q := filter.Newest()
	q.Limit = 500
	list, err := p.Offers.Collections(c.Ctx, c.Actor, q)
	return list.Items, err
}

func (p pages) collectionsPage(c *route.Call) error {
	list, err := p.Offers.Collections(c.Ctx, c.Actor, newestPage(c))
	if err != nil {
		return err
	}
	sizes, err := p.Offers.Sizes(c.Ctx, c.Actor, list.Items...)
	if err != nil {
		return err
	}
	return p.Show(c, "Collections", views.CollectionsPage(views.Collections{Actor: c.Actor, Collections: kit.Paged(c, list), Sizes: sizes, Form: kit.Form(c, nil)}))
}

func (p pages) createCollection(c *route.Call) error {
	made, err := p.Offers.SaveCollection(c.Ctx, c.Actor, "", c.PostForm("name"))
	return p.Finish(c, err, p.collectionsPage, address.Collections, made.Name+" is ready. Choose it when you make an offer, or move offers to it.")
}

func collectionInPath(c *route.Call) offer.CollectionID {
	return route.ID[offer.CollectionID](c, "collection_id")
}

func (p pages) keptCollection(c *route.Call) (offer.Collection, error) {
	collection, err := p.Offers.Collection(c.Ctx, c.Actor, collectionInPath(c))
	if err != nil {
		return collection, err
	}
	return collection, collection.RequireKeeper(c.Actor)
}

func (p pages) renameCollectionPage(c *route.Call) error {
	collection, err := p.keptCollection(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Rename "+collection.Name, views.RenameCollectionPage(collection, kit.Form(c, kit.Values("name", collection.Name))))
}

func (p pages) renameCollection(c *route.Call) error {
	_, err := p.Offers.SaveCollection(c.Ctx, c.Actor, collectionInPath(c), c.PostForm("name"))
	return p.Finish(c, err, p.renameCollectionPage, address.Collections, "The collection is renamed.")
}

func (p pages) deleteCollectionPage(c *route.Call) error {
	collection, err := p.keptCollection(c)
	if err != nil {
		return err
	}
	sizes, err := p.Offers.Sizes(c.Ctx, c.Actor, collection)
	if err != nil {
		return err
	}
	return p.Show(c, "Delete "+collection.Name, views.DeleteCollectionPage(collection, sizes[collection.ID]))
}

func (p pages) deleteCollection(c *route.Call) error {
	err := p.Offers.DeleteCollection(c.Ctx, c.Actor, collectionInPath(c))
	return p.Finish(c, err, p.deleteCollectionPage, address.Collections, "The collection is deleted. Its offers are still there.")
}

package doors

import (
	"slices"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) doorCredentialRoutes() []route.Route {
	return []route.Route{
		route.Get(address.NewDoorCredential.Route(), route.Admins, p.newDoorCredentialPage),
		route.Post(address.NewDoorCredential.Route(), route.Admins, p.createDoorCredential),
		route.Get(address.DoorCredential.Route(), route.Admins, p.doorCredentialPage),
		route.Post(address.DoorCredential.Route(), route.Admins, p.updateDoorCredential),
		route.Get(address.DoorCredentialDelete.Route(), route.Admins, p.deleteDoorCredentialPage),
		route.Post(address.DoorCredentialDelete.Route(), route.Admins, p.deleteDoorCredential),
		route.Get(address.MyDoors, route.SignedIn, p.myDoorsPage),
		route.Get(address.MyDoorCredential.Route(), route.SignedIn, p.myDoorCredentialPage),
	}
}

func doorCredentialID(c *route.Call) door.ID { return route.ID[door.ID](c, "access_id") }

func (p pages) newDoorCredentialPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	held, err := p.Doors.Held(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	kinds, err := p.Doors.Kinds(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	lacking := slices.DeleteFunc(kinds.Available(), func(k door.Kind) bool {
		return slices.ContainsFunc(held, func(h door.Credential) bool { return h.Kind == k.Number })
	})
	return p.Show(c, "Add a PIN, card or pass", views.NewPage(person, lacking, kit.Form(c, nil)))
}

func (p pages) createDoorCredential(c *route.Call) error {
	made, created, err := p.Doors.Create(c.Ctx, c.Actor, kit.PersonID(c), int64(kit.Number(c, "credential_type_id")), c.PostForm("value"))
	if err == nil && !created {
		err = fault.Conflict("%s already has one of that kind. Change or delete it from their page.", made.Holder)
	}
	return p.Finish(c, err, p.newDoorCredentialPage, address.DoorCredential.For(string(made.ID)), "The "+made.Slug.Noun()+" is added.")
}

func (p pages) doorCredentialPage(c *route.Call) error {
	r, err := p.Doors.Show(c.Ctx, c.Actor, doorCredentialID(c))
	if err != nil {
		return err
	}
	return p.Show(c, r.Slug.Label()+" of "+r.Holder, views.CredentialPage(r, kit.Form(c, nil)))
}

func (p pages) updateDoorCredential(c *route.Call) error {
	value := c.PostForm("value")
	if kit.Ticked(c, "random") {
		value = door.RandomPIN
	}
	changed, err := p.Doors.Update(c.Ctx, c.Actor, doorCredentialID(c), value)
	return p.Finish(c, err, p.doorCredentialPage, address.DoorCredential.For(string(changed.ID)), "The "+changed.Slug.Noun()+" is saved. Only this one opens doors now.")
}

func (p pages) deleteDoorCredentialPage(c *route.Call) error {
	found, err := p.Doors.Credential(c.Ctx, c.Actor, doorCredentialID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Delete the "+found.Slug.Noun(), views.DeletePage(found))
}

func (p pages) deleteDoorCredential(c *route.Call) error {
	deleted, err := p.Doors.Delete(c.Ctx, c.Actor, doorCredentialID(c))
	return p.Finish(c, err, p.deleteDoorCredentialPage, address.Person.For(deleted.Person), "The "+deleted.Slug.Noun()+" is deleted.")
}

func (p pages) myDoorsPage(c *route.Call) error {
	held, err := p.Doors.Held(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "My doors"), views.MyPage(c.Actor, held))
}

func (p pages) myDoorCredentialPage(c *route.Call) error {
	holder := c.Actor
	holder.Roles = nil // here an admin too sees only their own
	r, err := p.Doors.Show(c.Ctx, holder, route.ID[door.ID](c, "my_access_id"))
	if err != nil {
		return err
	}
	if r.URL != "" {
		return p.Redirect(c, string(r.URL), "")
	}
	return p.Show(c, views.MyTitle(c.Ctx, r.Slug), views.MyCredentialPage(r))
}

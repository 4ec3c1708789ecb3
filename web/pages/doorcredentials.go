package pages

import (
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) doorCredentialRoutes() []route.Route {
	const one = doors.Path + "/credentials/:access_id"
	return []route.Route{
		route.Get(peoplePath+"/:person_id/access", route.Admins, p.newDoorCredentialPage),
		route.Post(peoplePath+"/:person_id/access", route.Admins, p.createDoorCredential),
		route.Get(one, route.Admins, p.doorCredentialPage),
		route.Post(one, route.Admins, p.updateDoorCredential),
		route.Get(one+"/delete", route.Admins, p.deleteDoorCredentialPage),
		route.Post(one+"/delete", route.Admins, p.deleteDoorCredential),
		route.Get(doors.MyPath, route.SignedIn, p.myDoorsPage),
		route.Get(doors.MyPath+"/:my_access_id", route.SignedIn, p.myDoorCredentialPage),
	}
}

func doorCredentialID(c *route.Call) door.ID { return route.ID[door.ID](c, "access_id") }

func (p *Pages) doorsOf(c *route.Call, person account.Person) (d doors.Doors, err error) {
	d.Actor, d.Person = c.Actor, person
	d.Held, err = p.Doors.Held(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return d, err
	}
	d.Details, err = p.Doors.Details(c.Ctx, c.Actor, person.ID)
	return d, err
}

func (p *Pages) newDoorCredentialPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, personID(c))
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
	return p.show(c, "Add a PIN, card or pass", doors.NewPage(person, lacking, form(c, nil)))
}

func (p *Pages) createDoorCredential(c *route.Call) error {
	made, created, err := p.Doors.Create(c.Ctx, c.Actor, personID(c), int64(number(c, "credential_type_id")), c.PostForm("value"))
	if err == nil && !created {
		err = fault.Conflict("%s already has one of that kind. Change or delete it from their page.", made.Holder)
	}
	return p.finish(c, err, p.newDoorCredentialPage, doors.CredentialPath(made.ID), "The "+made.Slug.Noun()+" is added.")
}

func (p *Pages) doorCredentialPage(c *route.Call) error {
	r, err := p.Doors.Show(c.Ctx, c.Actor, doorCredentialID(c))
	if err != nil {
		return err
	}
	return p.show(c, r.Slug.Label()+" of "+r.Holder, doors.CredentialPage(r, form(c, nil)))
}

func (p *Pages) updateDoorCredential(c *route.Call) error {
	value := c.PostForm("value")
	if ticked(c, "random") {
		value = door.RandomPIN
	}
	changed, err := p.Doors.Update(c.Ctx, c.Actor, doorCredentialID(c), value)
	return p.finish(c, err, p.doorCredentialPage, doors.CredentialPath(changed.ID), "The "+changed.Slug.Noun()+" is saved. Only this one opens doors now.")
}

func (p *Pages) deleteDoorCredentialPage(c *route.Call) error {
	found, err := p.Doors.Credential(c.Ctx, c.Actor, doorCredentialID(c))
	if err != nil {
		return err
	}
	return p.show(c, "Delete the "+found.Slug.Noun(), doors.DeletePage(found))
}

func (p *Pages) deleteDoorCredential(c *route.Call) error {
	deleted, err := p.Doors.Delete(c.Ctx, c.Actor, doorCredentialID(c))
	return p.finish(c, err, p.deleteDoorCredentialPage, show.PersonPath(deleted.Person), "The "+deleted.Slug.Noun()+" is deleted.")
}

func (p *Pages) myDoorsPage(c *route.Call) error {
	held, err := p.Doors.Held(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.show(c, "My doors", doors.MyPage(c.Actor, held))
}

func (p *Pages) myDoorCredentialPage(c *route.Call) error {
	holder := c.Actor
	holder.Roles = nil // here an admin too sees only their own
	r, err := p.Doors.Show(c.Ctx, holder, route.ID[door.ID](c, "my_access_id"))
	if err != nil {
		return err
	}
	if r.URL != "" {
		return p.redirect(c, string(r.URL), "")
	}
	return p.show(c, "Your "+r.Slug.Noun(), doors.MyCredentialPage(r))
}

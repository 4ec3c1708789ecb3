package offers

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) profileRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Profiles, route.Readers, p.profilesPage),
		route.Get(address.NewProfile, route.Admins, p.profilePage),
		route.Post(address.NewProfile, route.Admins, p.saveProfile).Body(kit.FileForm),
		route.Get(address.Profile.Route(), route.Admins, p.profilePage),
		route.Post(address.Profile.Route(), route.Admins, p.saveProfile).Body(kit.FileForm),
		route.Get(address.ProfileDelete.Route(), route.Admins, p.deleteProfilePage),
		route.Post(address.ProfileDelete.Route(), route.Admins, p.deleteProfile),
	}
}

// profileInPath is empty for a new profile.
func profileInPath(c *route.Call) id.Profile { return route.ID[id.Profile](c, "profile_id") }

func (p pages) profilesPage(c *route.Call) error {
	profiles, err := p.Accounts.Profiles(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	if c.Actor.Holds(account.Admin) {
		return p.ShowSettings(c, "Profiles", views.ProfilesPage(c.Actor, profiles))
	}
	return p.Show(c, "Profiles", views.ProfilesPage(c.Actor, profiles))
}

func (p pages) profilePage(c *route.Call) error {
	title, profile := "New profile", account.Profile{}
	var err error
	if profileInPath(c) != "" {
		profile, err = p.Accounts.Profile(c.Ctx, c.Actor.Org.ID, profileInPath(c))
		if err != nil {
			return err
		}
		title = "Edit " + profile.Name
	}
	colour, _ := profile.Colours()
	saved := kit.Values("name", profile.Name, "colour", colour, "contact_email", profile.ContactEmail, "website", profile.Website)
	return p.Show(c, title, views.ProfilePage(title, profile, kit.Form(c, saved)))
}

func (p pages) saveProfile(c *route.Call) error {
	logo, err := kit.ImageChange(c, "logo")
	if err != nil {
		return err
	}
	saved, err := p.Accounts.SaveProfile(c.Ctx, c.Actor, profileInPath(c), account.ProfileInput{
		Name: c.PostForm("name"), Colour: c.PostForm("colour"), ContactEmail: c.PostForm("contact_email"), Website: c.PostForm("website"),
		Logo: logo, MakeDefault: kit.Ticked(c, "default"),
	})
	return p.Finish(c, err, p.profilePage, address.Profiles, saved.Name+" is saved.")
}

func (p pages) deleteProfilePage(c *route.Call) error {
	profile, err := p.Accounts.Profile(c.Ctx, c.Actor.Org.ID, profileInPath(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Delete "+profile.Name, views.DeleteProfilePage(profile))
}

func (p pages) deleteProfile(c *route.Call) error {
	err := p.Accounts.DeleteProfile(c.Ctx, c.Actor, profileInPath(c))
	return p.Finish(c, err, p.deleteProfilePage, address.Profiles, "The profile is deleted.")
}

package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) profileRoutes() []route.Route {
	const one = offers.ProfilesPath + "/:profile_id"
	return []route.Route{
		route.Get(offers.ProfilesPath, route.Readers, p.profilesPage),
		route.Get(offers.ProfilePath(""), route.Admins, p.profilePage),
		route.Post(offers.ProfilePath(""), route.Admins, p.saveProfile).Body(fileForm),
		route.Get(one, route.Admins, p.profilePage),
		route.Post(one, route.Admins, p.saveProfile).Body(fileForm),
		route.Get(one+"/delete", route.Admins, p.deleteProfilePage),
		route.Post(one+"/delete", route.Admins, p.deleteProfile),
	}
}

// profileInPath is empty for a new profile.
func profileInPath(c *route.Call) id.Profile { return route.ID[id.Profile](c, "profile_id") }

func (p *Pages) profilesPage(c *route.Call) error {
	profiles, err := p.Accounts.Profiles(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	if c.Actor.Holds(account.Admin) {
		return p.showSettings(c, "Profiles", offers.ProfilesPage(c.Actor, profiles))
	}
	return p.show(c, "Profiles", offers.ProfilesPage(c.Actor, profiles))
}

func (p *Pages) profilePage(c *route.Call) (err error) {
	title, profile := "New profile", account.Profile{}
	if profileInPath(c) != "" {
		profile, err = p.Accounts.Profile(c.Ctx, c.Actor.Org.ID, profileInPath(c))
		if err != nil {
			return err
		}
		title = "Edit " + profile.Name
	}
	colour, _ := profile.Colours()
	saved := values("name", profile.Name, "colour", colour, "contact_email", profile.ContactEmail, "website", profile.Website)
	return p.show(c, title, offers.ProfilePage(title, profile, form(c, saved)))
}

func (p *Pages) saveProfile(c *route.Call) error {
	logo, err := imageChange(c, "logo")
	if err != nil {
		return err
	}
	saved, err := p.Accounts.SaveProfile(c.Ctx, c.Actor, profileInPath(c), account.ProfileInput{
		Name: c.PostForm("name"), Colour: c.PostForm("colour"), ContactEmail: c.PostForm("contact_email"), Website: c.PostForm("website"),
		Logo: logo, MakeDefault: ticked(c, "default"),
	})
	return p.finish(c, err, p.profilePage, offers.ProfilesPath, saved.Name+" is saved.")
}

func (p *Pages) deleteProfilePage(c *route.Call) error {
	profile, err := p.Accounts.Profile(c.Ctx, c.Actor.Org.ID, profileInPath(c))
	if err != nil {
		return err
	}
	return p.show(c, "Delete "+profile.Name, offers.DeleteProfilePage(profile))
}

func (p *Pages) deleteProfile(c *route.Call) error {
	err := p.Accounts.DeleteProfile(c.Ctx, c.Actor, profileInPath(c))
	return p.finish(c, err, p.deleteProfilePage, offers.ProfilesPath, "The profile is deleted.")
}

package pages

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) providerRoutes() []route.Route {
	routes := []route.Route{route.Get(provider.Path, route.Admins, p.providersPage)}
	savers := map[provider.Name]route.Handler{provider.Apple: p.saveApple, provider.Google: p.saveGoogle, provider.HID: p.saveHID}
	for _, name := range provider.Names {
		confirm := func(c *route.Call) error { return p.show(c, "Remove "+name.Label(), doors.RemoveProviderPage(name)) }
		routes = append(routes,
			route.Post(doors.ProviderPath(name), route.Admins, func(c *route.Call) error {
				return p.finish(c, savers[name](c), p.providersPage, provider.Path, name.Label()+" is set up.")
			}),
			route.Get(doors.ProviderPath(name)+"/remove", route.Admins, confirm),
			route.Post(doors.ProviderPath(name)+"/remove", route.Admins, func(c *route.Call) error {
				return p.finish(c, p.Providers.Remove(c.Ctx, c.Actor, name), confirm, provider.Path, name.Label()+" is removed.")
			}),
		)
	}
	return routes
}

func (p *Pages) providersPage(c *route.Call) error {
	setups, err := p.Providers.Setups(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	saved, err := p.Providers.HIDSettings(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.showSettings(c, "Pass providers", doors.ProvidersPage(doors.Providers{
		Setups: setups, Site: p.Site,
		Apple:  formAt(c, doors.ProviderPath(provider.Apple), values("pass_type_id", setups[provider.Apple].Account)),
		Google: formAt(c, doors.ProviderPath(provider.Google), values("issuer_id", setups[provider.Google].Account)),
		HID: formAt(c, doors.ProviderPath(provider.HID), values(
			"organization_id", saved.OrganizationID, "client_id", saved.ClientID, "application_id", saved.ApplicationID,
			"part_number", saved.PartNumber, "return_codes", strconv.FormatBool(setups[provider.HID].ReturnCodes),
		)),
	}))
}

// keyFiles reads the file sent under each name into its target, which stays empty without one.
func keyFiles(c *route.Call, targets map[string]*[]byte) error {
	for name, target := range targets {
		files, err := c.Files(name)
		if err != nil {
			return err
		}
		if len(files) > 0 {
			*target = files[0].Content
		}
	}
	return nil
}

func (p *Pages) saveApple(c *route.Call) error {
	in := apple.Settings{PassTypeID: c.PostForm("pass_type_id"), TeamID: c.PostForm("team_id"), Password: c.PostForm("password")}
	if err := keyFiles(c, map[string]*[]byte{"certificate": &in.Certificate, "key": &in.Key, "intermediate": &in.Intermediate}); err != nil {
		return err
	}
	return p.Providers.SaveApple(c.Ctx, c.Actor, in)
}

func (p *Pages) saveGoogle(c *route.Call) error {
	in := google.Settings{IssuerID: c.PostForm("issuer_id")}
	if err := keyFiles(c, map[string]*[]byte{"service_account": &in.ServiceAccount}); err != nil {
		return err
	}
	return p.Providers.SaveGoogle(c.Ctx, c.Actor, in)
}

func (p *Pages) saveHID(c *route.Call) error {
	return p.Providers.SaveHID(c.Ctx, c.Actor, hid.Settings{
		OrganizationID: c.PostForm("organization_id"), ClientID: c.PostForm("client_id"), ClientSecret: c.PostForm("client_secret"),
		ApplicationID: c.PostForm("application_id"), PartNumber: c.PostForm("part_number"),
	}, ticked(c, "return_codes"))
}

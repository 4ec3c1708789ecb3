package doors

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) providerRoutes() []route.Route {
	routes := []route.Route{route.Get(address.Providers, route.Admins, p.providersPage)}
	savers := map[provider.Name]route.Handler{provider.Apple: p.saveApple, provider.Google: p.saveGoogle, provider.HID: p.saveHID}
	for _, name := range provider.Names {
		confirm := func(c *route.Call) error { return p.Show(c, "Remove "+name.Label(), views.RemoveProviderPage(name)) }
		routes = append(routes,
			route.Post(address.Provider(name), route.Admins, func(c *route.Call) error {
				return p.Finish(c, savers[name](c), p.providersPage, address.Providers, name.Label()+" is set up.")
			}),
			route.Get(address.ProviderRemove(name), route.Admins, confirm),
			route.Post(address.ProviderRemove(name), route.Admins, func(c *route.Call) error {
				return p.Finish(c, p.Providers.Remove(c.Ctx, c.Actor, name), confirm, address.Providers, name.Label()+" is removed.")
			}),
		)
	}
	return routes
}

func (p pages) providersPage(c *route.Call) error {
	setups, err := p.Providers.Setups(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	saved, err := p.Providers.HIDSettings(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.ShowSettings(c, "Pass providers", views.ProvidersPage(views.Providers{
		Setups: setups, Site: p.Site,
		Apple:  kit.FormAt(c, address.Provider(provider.Apple), kit.Values("pass_type_id", setups[provider.Apple].Account)),
		Google: kit.FormAt(c, address.Provider(provider.Google), kit.Values("issuer_id", setups[provider.Google].Account)),
		HID: kit.FormAt(c, address.Provider(provider.HID), kit.Values(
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

func (p pages) saveApple(c *route.Call) error {
	in := apple.Settings{PassTypeID: c.PostForm("pass_type_id"), TeamID: c.PostForm("team_id"), Password: c.PostForm("password")}
	if err := keyFiles(c, map[string]*[]byte{"certificate": &in.Certificate, "key": &in.Key, "intermediate": &in.Intermediate}); err != nil {
		return err
	}
	return p.Providers.SaveApple(c.Ctx, c.Actor, in)
}

func (p pages) saveGoogle(c *route.Call) error {
	in := google.Settings{IssuerID: c.PostForm("issuer_id")}
	if err := keyFiles(c, map[string]*[]byte{"service_account": &in.ServiceAccount}); err != nil {
		return err
	}
	return p.Providers.SaveGoogle(c.Ctx, c.Actor, in)
}

func (p pages) saveHID(c *route.Call) error {
	return p.Providers.SaveHID(c.Ctx, c.Actor, hid.Settings{
		OrganizationID: c.PostForm("organization_id"), ClientID: c.PostForm("client_id"), ClientSecret: c.PostForm("client_secret"),
		ApplicationID: c.PostForm("application_id"), PartNumber: c.PostForm("part_number"),
	}, kit.Ticked(c, "return_codes"))
}

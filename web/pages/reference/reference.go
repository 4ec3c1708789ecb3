// Package reference has the API reference, made from the OpenAPI files.
package reference

import (
	"cmp"
	"net/http"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	views "github.com/laurel-portal/laurel/views/reference"
	"github.com/laurel-portal/laurel/web/api/spec"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return []route.Route{
		route.Get(address.Reference, route.Public, p.referenceIndex),
		route.Get(address.ReferencePage.Route(), route.Public, p.referencePage),
		route.Get(address.ReferenceFile.Route(), route.Public, p.referenceFile).AnyOrigin(),
	}
}

func (p pages) referenceIndex(c *route.Call) error {
	documents, err := spec.Documents()
	if err != nil {
		return err
	}
	return p.ShowWide(c, "API reference", views.Index(p.Site, slice.Map(documents, describeInterface)))
}

func findDocument(c *route.Call) (spec.Document, error) {
	documents, err := spec.Documents()
	for _, d := range documents {
		if d.Name == c.Param("interface") {
			return d, nil
		}
	}
	return spec.Document{}, cmp.Or(err, error(fault.NotFound("There is no such interface.")))
}

func (p pages) referencePage(c *route.Call) error {
	d, err := findDocument(c)
	if err != nil {
		return err
	}
	api := describeInterface(d)
	return p.ShowWide(c, api.Title+" API", views.Page(api))
}

func (p pages) referenceFile(c *route.Call) error {
	d, err := findDocument(c)
	if err != nil {
		return err
	}
	content, err := spec.Files.ReadFile(d.Name + ".yaml")
	if err != nil {
		return err
	}
	c.Download(d.Name+".yaml", "application/yaml")
	c.Data(http.StatusOK, "application/yaml", content)
	return nil
}

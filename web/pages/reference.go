package pages

import (
	"cmp"
	"net/http"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/reference"
	"github.com/laurel-portal/laurel/web/api/spec"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) referenceRoutes() []route.Route {
	return []route.Route{
		route.Get(reference.Path, route.Public, p.referenceIndex),
		route.Get(reference.Path+"/:interface", route.Public, p.referencePage),
		route.Get(reference.Path+"/:interface/openapi.yaml", route.Public, p.referenceFile).AnyOrigin(),
	}
}

func (p *Pages) referenceIndex(c *route.Call) error {
	documents, err := spec.Documents()
	if err != nil {
		return err
	}
	return p.showWide(c, "API reference", reference.Index(p.Site, slice.Map(documents, describeInterface)))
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

func (p *Pages) referencePage(c *route.Call) error {
	d, err := findDocument(c)
	if err != nil {
		return err
	}
	api := describeInterface(d)
	return p.showWide(c, api.Title+" API", reference.Page(api))
}

func (p *Pages) referenceFile(c *route.Call) error {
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

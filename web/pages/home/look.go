package home

import (
	"net/http"
	"strings"

	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// lookRoutes serve what is drawn from its address alone.
func lookRoutes() []route.Route {
	return []route.Route{
		route.Get(address.ArtworkFile.Route(), route.Public, artworkFile).AnyOrigin().Polled(),
		route.Get(address.Colours.Route(), route.Public, colours).Polled(),
	}
}

func cached(c *route.Call, contentType string, content []byte) error {
	c.Header("Cache-Control", "public, max-age=604800")
	c.Data(http.StatusOK, contentType, content)
	return nil
}

func artworkFile(c *route.Call) error {
	seed, ending, _ := strings.Cut(c.Param("artwork_file"), ".")
	switch {
	case id.Valid(seed) && ending == "svg":
		return cached(c, "image/svg+xml", artwork.Of(seed).SVG())
	case id.Valid(seed) && ending == "png":
		return cached(c, "image/png", artwork.Of(seed).PNG())
	}
	return fault.NotFound("There is no such image.")
}

func colours(c *route.Call) error {
	hex := "#" + c.Param("colour")
	if _, valid := colour.Parse(hex); !valid {
		return fault.NotFound("There is no such colour.")
	}
	return cached(c, "text/css; charset=utf-8", []byte(ui.ColourSheet(hex)))
}

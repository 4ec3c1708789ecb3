package cards

import (
	"net/http"
	"slices"

	"github.com/laurel-portal/laurel/app/card"
	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	views "github.com/laurel-portal/laurel/views/cards"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

var myPaths = views.Paths{Page: address.MyCard, File: address.MyCardFile, New: address.MyCardNew, Photo: address.MyCardPhoto}

func pathsOf(person id.Person) views.Paths {
	return views.Paths{
		Page: address.PersonCard.For(person), File: address.PersonCardFile.For(person), New: address.PersonCardNew.For(person), Photo: address.PersonPhoto.For(person),
	}
}

func (p pages) cardRoutes() []route.Route {
	ofCard := func(at views.Paths, access route.Access) []route.Route {
		return []route.Route{
			route.Get(at.Page, access, p.cardPage),
			route.Get(at.File, access, p.cardFile),
			route.Get(at.New, access, p.confirmNew),
			route.Post(at.New, access, p.replace),
			route.Post(at.Photo, access, p.setPhoto).Body(kit.FileForm),
		}
	}
	return slices.Concat(ofCard(myPaths, route.SignedIn), ofCard(pathsOf(":person_id"), route.Issuers), []route.Route{
		route.Get(address.ApplePass(address.MyCard), route.SignedIn, p.applePass),
		route.Get(address.GooglePass(address.MyCard), route.SignedIn, p.googlePass),
		route.Get(address.Photo.Route(), route.SignedIn, p.photo),
		route.Post(address.Photo.Route(), route.SignedIn, p.decidePhoto),
	})
}

// whose is the person that the path names, or else the actor.
func whose(c *route.Call) (id.Person, views.Paths) {
	if c.Param("person_id") == "" {
		return c.Actor.Person, myPaths
	}
	person := route.ID[id.Person](c, "person_id")
	return person, pathsOf(person)
}

func (p pages) cardPage(c *route.Call) (err error) {
	person, paths := whose(c)
	page := views.Card{Paths: paths, Actor: c.Actor, Form: kit.Form(c, nil)}
	page.Card, err = p.Cards.Of(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	page.Open, err = p.Cards.OpenToAnyone(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	page.Wallets, err = p.Cards.Wallets(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Card"), views.CardPage(page))
}

func writeSheets(c *route.Call, sheets card.Sheets, err error) error {
	if err != nil {
		return err
	}
	c.ShowFile("cards.pdf", pdf.ContentType)
	return sheets.Write(c.Ctx, c.Writer)
}

func (p pages) cardFile(c *route.Call) error {
	person, _ := whose(c)
	sheets, err := p.Cards.PrintOne(c.Ctx, c.Actor, person, pdf.Paper(c.Query("paper")))
	return writeSheets(c, sheets, err)
}

func (p pages) confirmNew(c *route.Call) error {
	person, paths := whose(c)
	if _, err := p.Accounts.Person(c.Ctx, c.Actor, person); err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Replace the card"), views.ConfirmNew(paths))
}

func (p pages) replace(c *route.Call) error {
	person, paths := whose(c)
	_, err := p.Cards.Replace(c.Ctx, c.Actor, person)
	return p.Finish(c, err, p.confirmNew, paths.Page, kit.Say(c, "This is the new card. The old one no longer works."))
}

func (p pages) setPhoto(c *route.Call) error {
	person, paths := whose(c)
	files, err := c.Uploads("photo", upload.AsPhoto, 1)
	if err != nil {
		return err
	}
	if len(files) == 0 {
		return kit.Reject(c, fault.Field("photo", "Choose a photo."), p.cardPage)
	}
	done := kit.Say(c, "Your photo is sent. It counts once staff have approved it.")
	if card.MayApprove(c.Actor, person) {
		done = "The photo is on the card."
	}
	return p.Finish(c, p.Cards.SetPhoto(c.Ctx, c.Actor, person, files[0]), p.cardPage, paths.Page, done)
}

func (p pages) photo(c *route.Call) error {
	file, err := p.Cards.Picture(c.Ctx, c.Actor, route.ID[id.File](c, "photo_id"))
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}

func (p pages) decidePhoto(c *route.Call) (err error) {
	photo, next, done := route.ID[id.File](c, "photo_id"), kit.LocalPath(c.PostForm("next")), kit.Say(c, "The photo is removed.")
	if c.PostForm("decision") == "remove" {
		err = p.Cards.RemovePhoto(c.Ctx, c.Actor, photo)
	} else {
		err, done = p.Cards.Approve(c.Ctx, c.Actor, photo), "The photo is approved."
	}
	if err != nil {
		return err
	}
	return p.Redirect(c, next, done)
}

func (p pages) applePass(c *route.Call) error {
	pkpass, err := p.Cards.ApplePass(c.Ctx, c.Actor)
	if err != nil {
		return p.refusePass(c, err)
	}
	c.Download("card.pkpass", apple.ContentType)
	c.Data(http.StatusOK, apple.ContentType, pkpass)
	return nil
}

func (p pages) googlePass(c *route.Call) error {
	link, err := p.Cards.GoogleLink(c.Ctx, c.Actor)
	if err != nil {
		return p.refusePass(c, err)
	}
	return p.Redirect(c, link, "")
}

func (p pages) refusePass(c *route.Call, err error) error {
	if fault.Is(err, fault.KindInvalid) { // it is not set up
		return p.Divert(c, address.MyCard, ui.Words(c.Ctx, fault.As(err).Message))
	}
	trouble := pass.As(err)
	if trouble == nil {
		return err
	}
	p.Log.WarnContext(c.Ctx, "a card could not be handed over as a pass", "error", trouble.Error())
	return p.Divert(c, address.MyCard, kit.Say(c, "%s Try again in a moment.", trouble))
}

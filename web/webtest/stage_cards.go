package webtest

import (
	"path"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

func init() { dressers = append(dressers, dressCards) }

func dressCards(st *Stage) {
	t, photo := st.T, upload.Input{Name: "sample.png", Content: PNG(st.T)}
	require.NoError(t, st.Cards.SetPhoto(st.Ctx, st.Admin, st.Admin.Person, photo))
	card := apptest.Must(st.Cards.Of(st.Ctx, st.Admin, st.Admin.Person))(t)
	st.Params["card_token"], st.Params["photo_id"] = path.Base(card.Link), string(card.Photos.Approved)
	st.Params["certificate_token"] = path.Base(apptest.Must(st.Certificates.Link(st.Ctx, st.Admin.Source(), st.AdminHeld))(t))
	st.Params["badge_token"] = path.Base(st.Badges.Link(st.AdminHeld))
	st.Params["artwork_file"], st.Params["colour"] = string(st.Kind.ID)+".svg", "c8102e"
}

package app

import "github.com/laurel-portal/laurel/app/handover"

type offerServices struct {
	Handovers *handover.Service
}

func (a *App) wireOffers() {
	a.offerServices = offerServices{Handovers: handover.New(a.Deps, a.Offers, a.Issuance, a.Invitations)}
}

package app

type offerServices struct{}

func (a *App) wireOffers() { a.offerServices = offerServices{} }

package app

type identityServices struct{}

func (a *App) wireIdentity() { a.identityServices = identityServices{} }

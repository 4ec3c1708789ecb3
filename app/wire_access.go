package app

type accessServices struct{}

func (a *App) wireAccess() { a.accessServices = accessServices{} }

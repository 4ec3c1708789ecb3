package app

type batchServices struct{}

func (a *App) wireBatches() { a.batchServices = batchServices{} }

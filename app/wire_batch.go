package app

import "github.com/laurel-portal/laurel/app/batch"

type batchServices struct {
	Batches *batch.Service
}

func (a *App) wireBatches() {
	a.Batches = batch.New(a.Deps, a.Credentials, a.Offers, a.Invitations, a.Webhooks)
}

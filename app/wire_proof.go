package app

type proofServices struct{}

func (a *App) wireProof() { a.proofServices = proofServices{} }

package demo

func (s *story) batches() {}

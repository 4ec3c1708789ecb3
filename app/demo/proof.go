package demo

func (s *story) proof() {}

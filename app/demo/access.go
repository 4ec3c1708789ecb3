package demo

func (s *story) access() {}

package demo

func (s *story) workflows() {}

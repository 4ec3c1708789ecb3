package demo

func (s *story) invitations() {}

package demo

func (s *story) offers() {}
